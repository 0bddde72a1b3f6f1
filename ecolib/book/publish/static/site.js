// Code, tables and mathematics that scroll sideways must be reachable by keyboard.
(() => {
  const mark = () => {
    for (const box of document.querySelectorAll("article :is(pre, div, table)")) {
      const scrolls = /auto|scroll/.test(getComputedStyle(box).overflowX);
      if (scrolls && box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    }
  };
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(mark));
  let asked;
  const soon = () => (cancelAnimationFrame(asked), (asked = requestAnimationFrame(mark)));
  addEventListener("resize", soon);
  addEventListener("toggle", soon, true);
})();

// An old link to something that has moved lands on a sign, which says where it went.
(() => {
  const follow = () => {
    const sign = document.querySelector("a.ecolib-moved:target");
    if (sign) location.replace(Object.assign(new URL(sign.href), { search: location.search }));
  };
  addEventListener("load", follow);
  addEventListener("hashchange", follow);
})();

// On a narrow screen the contents lie over the text, so close them once she has chosen.
document.addEventListener("click", (event) => {
  if (!event.target.closest?.(":is(.bd-sidebar-primary, .bd-sidebar-secondary) a[href]")) return;
  for (const overlay of document.querySelectorAll("label.overlay")) {
    if (overlay.offsetWidth) overlay.control.checked = false; // on a wide screen, a tick folds them away
  }
});

// Save the notebook, where the browser would show its JSON.
document.addEventListener("DOMContentLoaded", () => {
  const button = document.querySelector("a.btn-download-notebook-button");
  if (!button) return;
  button.download = decodeURIComponent(button.pathname.split("/").pop());
  button.removeAttribute("target");
  // The script names the file, and gives its links the site's address. It also loads from disk,
  // where a browser ignores the download attribute and refuses fetch.
  button.addEventListener("click", (event) => {
    event.preventDefault();
    const script = document.createElement("script");
    script.src = button.href.replace(/\.ipynb$/, ".js");
    script.onload = () => {
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([script.notebook], { type: "application/x-ipynb+json" }));
      link.download = script.saveAs || button.download;
      link.click();
    };
    script.onerror = () => location.assign(button.href);
    document.head.append(script);
  });
});

// Paper is white, so print in the light theme, whichever is on the screen.
(() => {
  const page = document.documentElement.dataset;
  let shown = null;
  const change = (printing) => {
    if (printing && shown === null) [shown, page.theme] = [page.theme, "light"];
    else if (!printing && shown !== null) [shown, page.theme] = [null, shown];
  };
  addEventListener("beforeprint", () => change(true));
  addEventListener("afterprint", () => change(false));
  matchMedia("print").addEventListener("change", (media) => change(media.matches));
})();
