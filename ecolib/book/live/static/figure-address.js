// Keep each figure's values in the address: 06-logistic.html?cadmium-1.r=0.32&…#figure-cadmium-1
// The window hears this event after the document, and so after figures.js has run.
addEventListener("DOMContentLoaded", () => {
  const times = new Map();
  const figures = [...document.querySelectorAll("[data-figure]")].map((element) => {
    const id = element.dataset.figure;
    times.set(id, (times.get(id) ?? 0) + 1);
    const name = times.get(id) > 1 ? `${id}_${times.get(id)}` : id;
    if (name !== id && element.id === `figure-${id}`) element.id = `figure-${name}`;
    const { form, controls, values } = element.ecolib;
    const fields = controls.map((control, i) => {
      const usual = control.options ? control.querySelector("[selected]").value : control.defaultValue;
      return { control, usual, key: `${name}.${control.name}`, stops: values[i] };
    });
    return { element, form, fields };
  });

  // A number between two stops, as in a link from before they were changed, takes the nearer.
  function stopFor({ control, usual, stops }, text) {
    if (stops.includes(text)) return stops.indexOf(text);
    const value = text?.trim() ? Number(text) : NaN;
    if (control.options || !(value >= stops[0] && value <= stops[stops.length - 1])) return usual;
    const gaps = stops.map((stop) => Math.abs(stop - value));
    return gaps.indexOf(Math.min(...gaps));
  }

  let [moved, timer, recent, reading] = [null, null, [], false];

  function read() {
    const query = new URLSearchParams(location.search);
    [moved, reading] = [null, true];
    for (const { form, fields } of figures) {
      const before = fields.map(({ control }) => control.value).join();
      for (const field of fields) field.control.value = stopFor(field, query.get(field.key));
      if (fields.map(({ control }) => control.value).join() !== before) form.dispatchEvent(new Event("input"));
    }
    reading = false;
  }

  // A figure that has been moved gives all its values, so that a link outlives a change of default.
  function write() {
    if (!moved) return;
    const address = new URL(location.href);
    for (const { fields } of figures) {
      const usual = fields.every(({ control, usual }) => control.value === usual);
      for (const { control, key, stops } of fields) {
        if (usual) address.searchParams.delete(key);
        else address.searchParams.set(key, stops[control.value]);
      }
    }
    if (!moved.closest(".reveal")) address.hash = moved.id; // in slides the hash names the slide
    moved = null;
    recent.push(performance.now());
    history.replaceState(history.state, "", address);
  }

  // Safari allows 100 changes of address in 30 seconds: so 30 at once, and then two a second.
  function ask(element) {
    if (reading) return;
    moved = element;
    recent = recent.filter((time) => time > performance.now() - 30000);
    timer ??= setTimeout(() => ((timer = null), write()), recent.length < 30 ? 0 : 500);
  }

  for (const { element, form } of figures) form.addEventListener("input", () => ask(element));
  addEventListener("click", (event) => event.target.closest?.("a") && write(), true);
  addEventListener("popstate", read);
  read();

  // The browser looked for the figure before it was named, or it lies in a closed solution.
  const wanted = figures.find(({ element }) => `#${element.id}` === location.hash)?.element;
  for (let fold = wanted; (fold = fold?.parentElement.closest("details")); ) fold.open = true;
  if (wanted && performance.getEntriesByType("navigation")[0]?.type === "navigate") {
    const settled = () => requestAnimationFrame(() => wanted.scrollIntoView({ behavior: "instant" }));
    addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(settled));
  }
});
