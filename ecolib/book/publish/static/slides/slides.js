// Fit a deck's slides to the screen, and start reveal.js. Lengths are in the slides' own pixels.
(() => {
  const WIDTH = 1280;
  const HEIGHT = 720; // at 16:9. A squarer screen has more, but text is split alike on both
  const SIZES = { result: [34, 32], prediction: [44, 40, 36, 33], question: [40, 36, 33], aims: [40, 36] };
  const LEGIBLE = 2; // pixels to a point of a figure
  const all = (within, selector) => [...within.querySelectorAll(selector)];
  const tall = () => Math.round(Math.min(960, Math.max(HEIGHT, (WIDTH * innerHeight) / innerWidth)));

  // Move `cut` and all that follows it to a new slide, with the same heading, result and notes.
  const carry = (slide, cut) => {
    const rest = new Range();
    rest.selectNodeContents(slide);
    rest.setStartBefore(cut === cut.parentNode.firstElementChild ? cut.parentNode : cut);
    const next = slide.cloneNode();
    next.append(rest.extractContents());
    if (cut.matches("ol > li")) next.firstElementChild.start += all(slide, ":scope > ol > li").length;
    next.prepend(...all(slide, ":scope > :is(h2, .math)").map((part) => part.cloneNode(true)));
    slide.append(...all(next, ".notes").map((notes) => notes.cloneNode(true)));
    slide.after(next);
    return next;
  };

  // Split text that does not fit, even in its smallest type: a result from what is said of it,
  // and the rest into equal parts.
  const split = (slide) => {
    const parts = all(slide, ":scope > :is(p, dl), :scope > :is(ul, ol) > li");
    const lastResort = parts.length < 2 ? [30, 26, 22] : [];
    for (const size of [...(SIZES[slide.className] ?? [36]), ...lastResort]) {
      slide.style.fontSize = `${size}px`;
      if (slide.offsetHeight <= HEIGHT) return;
    }
    if (parts.length < 2) return;
    const top = parts[0].offsetTop;
    const pages = Math.max(2, Math.ceil((slide.offsetHeight - top) / (HEIGHT - top)));
    const miss = (part) => Math.abs(part.offsetTop - top - (slide.offsetHeight - top) / pages);
    const said = all(slide, ":scope > .math ~ :is(p, dl)").find((p) => !/^[a-z]/.test(p.textContent));
    const middle = parts.slice(1).reduce((best, part) => (miss(part) < miss(best) ? part : best));
    const next = carry(slide, said && said !== parts[0] ? said : middle);
    const symbols = next.querySelector("p ~ dl");
    if (symbols) slide.append(symbols);
    if (symbols && slide.offsetHeight > HEIGHT) next.append(symbols);
    [slide, next].forEach(split);
  };

  // Make a figure as large as it can be, and return its scale. The caption yields if it must.
  const fit = (slide) => {
    const figure = slide.querySelector("figure");
    const picture = figure.querySelector(".ecolib-panels");
    const desk = figure.querySelector(".ecolib-desk");
    const panels = all(picture, ":scope > svg:not(.away)");
    const { width, height } = panels[0].viewBox.baseVal;
    const scaleOf = ([classes, columns]) => {
      figure.dataset.layout = classes;
      picture.style.setProperty("--columns", columns);
      figure.ecolib.steady();
      const rows = Math.ceil(panels.length / columns);
      if (desk.scrollHeight > desk.clientHeight + 1) return 0.1;
      return Math.min(picture.clientWidth / columns / width, picture.clientHeight / rows / height);
    };
    const layouts = [["beside", 1], ["under", 1]];
    if (panels.length === 3) layouts.push(["corner", 2]);
    if (panels.length > 1 && !picture.matches(".ecolib-stacked")) layouts.push(["beside", 2], ["under", 2]);
    const best = (caption) =>
      layouts
        .map(([place, columns]) => [`${place} ${caption}`, columns])
        .map((layout) => ({ layout, scale: scaleOf(layout) }))
        .reduce((one, other) => (other.scale > 1.03 * one.scale ? other : one));
    const whole = best("whole");
    const brief = whole.scale < LEGIBLE ? best("brief") : whole;
    const scale = scaleOf((brief.scale > 1.01 * whole.scale ? brief : whole).layout);
    picture.style.setProperty("--width", `${Math.floor(scale * width)}px`);
    return scale;
  };

  // Where the panels are small together, the slide's further steps show each by itself.
  const step = (slide) => {
    const alone = all(slide, ".fragment.visible").length;
    const state = `${alone} ${slide.offsetHeight}`;
    if (slide.dataset.fitted === state) return;
    slide.dataset.fitted = state;
    all(slide, ".ecolib-panels > svg").forEach((panel, i) => {
      panel.classList.toggle("away", alone > 0 && alone !== i + 1);
    });
    return fit(slide);
  };
  const addSteps = (slide) => {
    const count = all(slide, ".ecolib-panels > svg").length;
    if (step(slide) >= 0.9 * LEGIBLE || count < 3) return;
    slide.insertAdjacentHTML("beforeend", '<span class="fragment"></span>'.repeat(count));
  };

  // A control keeps the arrows only if she came to it by keyboard. Otherwise it lets go, before
  // reveal.js looks to see whether a field has the focus.
  const USELESS = { range: /^(Page| )/, reset: /^(Page|Arrow)/ }; // keys that such a control can spare
  let pointed = false;
  addEventListener("pointerdown", () => (pointed = true), true);
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "Tab") pointed = false;
    if (!target.closest?.(".ecolib-controls") || key === "Shift") return;
    if (pointed || (USELESS[target.type] ?? /^Page/).test(key)) return target.blur();
    event.stopPropagation(); // reveal.js would take a menu's keys
    if (key === "Escape") target.blur();
  }, true);

  window.MathJax = { options: { enableMenu: false, ignoreHtmlClass: "mathjax_ignore" } };
  addEventListener("load", async () => {
    await window.MathJax.startup?.promise;
    await document.fonts.ready;
    // A tag that a page leaves open would wrap the slides that follow it.
    document.querySelector(".slides").replaceChildren(...all(document, "section"));
    const figures = all(document, "section.figure");
    for (const formula of all(document, "section > .math")) {
      const over = formula.scrollWidth / formula.clientWidth;
      if (over > 1) formula.style.fontSize = `${120 / over}%`;
    }
    all(document, "section:not(.figure)").forEach(split);
    for (const form of all(document, "form")) form.dataset.preventSwipe = "";
    for (const reset of all(document, "[type=reset]")) [reset.title, reset.textContent] = [reset.textContent, "Reset"];
    figures.forEach(addSteps);
    const arrange = () => {
      document.body.style.setProperty("--height", `${tall()}px`);
      if (Reveal.getConfig().height !== tall()) Reveal.configure({ height: tall() });
      if (figures.includes(Reveal.getCurrentSlide())) step(Reveal.getCurrentSlide());
    };
    await Reveal.initialize({
      width: WIDTH, height: tall(), margin: 0, maxScale: 10, center: false, display: "flex",
      hash: true, hashOneBasedIndex: true, slideNumber: "c/t", controls: false, transition: "none",
      navigationMode: "linear", scrollActivationWidth: null, plugins: window.RevealNotes ? [RevealNotes] : [],
    });
    for (const event of ["slidechanged", "fragmentshown", "fragmenthidden"]) Reveal.on(event, arrange);
    Reveal.on("slidechanged", () => document.activeElement.blur());
    addEventListener("resize", arrange);
    arrange();
  });
})();
