// Size each picture so that it and its controls fit the window, or on request fill the screen.
// The window hears this event after the document, and so after figures.js has run.
addEventListener("DOMContentLoaded", () => {
  const HEADER = 72; // pixels that the theme's bar takes, and a margin
  const SMALLEST = 0.85; // pixels to a point, below which the labels are hard to read
  const LARGEST = 1.55;

  const fit = (stage) => {
    const picture = stage.querySelector(".ecolib-panels");
    const readouts = stage.querySelector(".ecolib-readouts");
    const { steady } = stage.closest("figure").ecolib;
    const panels = [...picture.children];
    const { width, height } = panels[0].viewBox.baseVal;
    const filled = stage.classList.contains("ecolib-filled");
    const stacked = picture.classList.contains("ecolib-stacked");

    // The largest scale at which all fits, in a given arrangement.
    const scaleOf = ({ beside, columns }) => {
      stage.classList.toggle("ecolib-beside", beside);
      steady();
      const rest = stage.querySelectorAll(beside ? ".ecolib-caption" : ".ecolib-caption, .ecolib-desk");
      const under = [...rest].reduce((sum, part) => sum + part.offsetHeight + 14, 0);
      const room = innerHeight - (filled ? 40 : HEADER) - under;
      if (beside && filled && innerHeight > 500 && stage.querySelector("form").offsetHeight + readouts.offsetHeight + 16 > room) return 0;
      const rows = Math.ceil(panels.length / columns);
      const across = (picture.clientWidth - 8 * (columns - 1) - 1) / columns / width;
      return Math.min(across, (room - 4 * rows) / rows / height, filled ? Infinity : LARGEST);
    };

    stage.classList.remove("ecolib-fitted", "ecolib-beside");
    if (stage.clientWidth < 600) return steady(); // on a phone the panels scroll, and the controls stay
    const usual = { beside: false, columns: stacked ? 1 : Math.min(panels.length, 2) };
    const others = [{ ...usual, beside: true }];
    if (filled && !stacked) others.push({ beside: false, columns: panels.length });
    let [best, scale] = [usual, scaleOf(usual)];
    for (const other of filled || 1.08 * scale < LARGEST ? others : []) {
      const larger = scaleOf(other);
      if (larger > 1.08 * scale) [best, scale] = [other, larger];
    }
    // In a very low window it is better to scroll than to squint.
    scaleOf(scale < SMALLEST && !filled ? usual : best);
    if (scale < SMALLEST) return;
    stage.style.setProperty("--ecolib-columns", best.columns);
    stage.style.setProperty("--ecolib-width", `${Math.floor(scale * width)}px`);
    stage.classList.add("ecolib-fitted");
  };

  for (const stage of document.querySelectorAll(".ecolib-stage")) {
    const button = stage.querySelector(".ecolib-fill");
    const caption = Object.assign(document.createElement("p"), { className: "ecolib-caption" });
    const fill = (on) => {
      caption.innerHTML = stage.closest("figure").querySelector("figcaption").innerHTML;
      if (on) stage.append(caption);
      else caption.remove();
      stage.classList.toggle("ecolib-filled", on);
      button.textContent = on ? "Leave full screen" : "Full screen";
      fit(stage);
      if (!on) stage.scrollIntoView({ block: "nearest" });
    };
    // The class alone covers the window, which has to do on a phone that has no full screen.
    button.addEventListener("click", () => {
      const on = !stage.classList.contains("ecolib-filled");
      fill(on);
      if (on) stage.requestFullscreen?.().catch(() => {});
      else if (document.fullscreenElement) document.exitFullscreen();
    });
    stage.addEventListener("fullscreenchange", () => fill(document.fullscreenElement === stage));
    stage.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && stage.classList.contains("ecolib-filled")) button.click();
    });
    // The width changes when the sidebar folds, or when a closed solution opens.
    let width = stage.clientWidth;
    new ResizeObserver(() => {
      if (width !== stage.clientWidth) requestAnimationFrame(() => fit(stage));
      width = stage.clientWidth;
    }).observe(stage);
    addEventListener("resize", () => fit(stage));
    fit(stage);
  }
});
