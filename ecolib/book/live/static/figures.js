// Swap a figure's moving layers for the state that its controls point at.
// The states were drawn by matplotlib when the site was built; no model runs here.
document.addEventListener("DOMContentLoaded", () => {
  for (const figure of document.querySelectorAll("[data-figure]")) {
    const form = figure.querySelector("form");
    const { fragments, states, texts, values } = JSON.parse(figure.querySelector("script").textContent);
    const controls = [...form.querySelectorAll("input, select")];
    const layers = [...figure.querySelectorAll(".ecolib-live, .ecolib-readouts")];
    const shown = [];

    const update = () => {
      let state = 0;
      controls.forEach((control, i) => {
        state = state * texts[i].length + Number(control.value);
        if (control.type !== "range") return;
        control.previousElementSibling.textContent = texts[i][control.value];
        control.setAttribute("aria-valuetext", texts[i][control.value]);
      });
      states[state].forEach((numbers, i) => {
        if (shown[i] === String(numbers)) return;
        shown[i] = String(numbers);
        layers[i].innerHTML = numbers.map((n) => fragments[n]).join("");
      });
    };

    // Keep room for the longest value and the tallest read-outs, so that no slider moves under her hand.
    controls.forEach((control, i) => {
      if (control.type === "range") control.previousElementSibling.dataset.texts = texts[i].join("\n");
    });
    const readouts = layers[layers.length - 1];
    const shapes = new Set(states.map((state) => fragments[state[layers.length - 1][0]].replace(/\d/g, "0")));
    const heights = new Map();
    const steady = () => {
      const { width, fontSize, flexDirection } = getComputedStyle(readouts);
      const look = [width, fontSize, flexDirection].join();
      if (!heights.has(look)) heights.set(look, tallest(width));
      readouts.style.minHeight = `${heights.get(look)}px`;
    };
    const tallest = (width) => {
      if (shapes.size < 2) return 0;
      const copies = [...shapes].map((shape) => {
        const copy = Object.assign(document.createElement("div"), { className: readouts.className, innerHTML: shape });
        copy.style.cssText = `position: absolute; width: ${width}`;
        return copy;
      });
      readouts.after(...copies);
      const height = Math.max(...copies.map((copy) => parseFloat(getComputedStyle(copy).height) || 0));
      copies.forEach((copy) => copy.remove());
      return height;
    };
    new ResizeObserver(() => requestAnimationFrame(steady)).observe(readouts);
    figure.ecolib = { form, controls, values, steady }; // for figure-address.js and figure-size.js

    form.addEventListener("input", update);
    // The controls take their first values back only after this event.
    form.addEventListener("reset", () => setTimeout(() => form.dispatchEvent(new Event("input"))));
    form.addEventListener("submit", (event) => event.preventDefault());
    form.hidden = false;
  }
});
