// What test_every_page.py does within a page, where it costs no round trip to Python.
window.audit = (() => {
  const article = document.querySelector("article.bd-article");
  const all = [...document.querySelectorAll("[data-figure]")];
  const record = (figure) => (figure.record ??= JSON.parse(figure.querySelector("script").textContent));
  const named = (faults) => all.flatMap((figure, i) => faults[i].filter(Boolean).map((fault) => `${figure.dataset.figure}: ${fault}`));
  const pause = () => new Promise((done) => setTimeout(done));

  function prose() {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("pre, code, textarea, script, style, mjx-container").forEach((part) => part.remove());
    return copy.textContent;
  }

  // Move each control alone, then all together, then press Reset. Returns what went wrong.
  async function work(figure) {
    const { fragments, states, texts } = record(figure);
    const fields = [...figure.querySelectorAll("input, select")];
    const layers = [...figure.querySelectorAll(".ecolib-live, .ecolib-readouts")];
    const seen = () => layers.map((layer) => layer.innerHTML);
    const drawing = () => String(seen().slice(0, -1));
    const move = (field, index) => {
      field.value = index;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const [usual, faults] = [drawing(), []];
    const far = fields.map((field, i) => {
      const start = Number(field.value);
      const index = texts[i].findLastIndex((text) => text !== texts[i][start]);
      if (field.disabled || !field.checkVisibility()) faults.push(`${field.name} cannot be reached`);
      move(field, index);
      if (drawing() === usual) faults.push(`${field.name} is dead`);
      move(field, start);
      return index;
    });
    if (!fields.length) return faults;
    fields.forEach((field, i) => move(field, far[i]));
    const state = states[far.reduce((sum, index, i) => sum * texts[i].length + index, 0)];
    const stored = layers.map((layer, i) => {
      const copy = layer.cloneNode();
      copy.innerHTML = state[i].map((n) => fragments[n]).join("");
      return copy.innerHTML;
    });
    if (String(seen()) !== String(stored)) faults.push("it shows another state than its controls");
    const reset = figure.querySelector("button[type=reset]");
    if (reset.checkVisibility()) reset.click();
    await pause();
    if (drawing() !== usual) faults.push("Reset does not bring the first picture back");
    return faults;
  }

  // On a laptop the picture and its controls are seen together, and the labels can be read.
  function fit(figure) {
    const svg = figure.querySelector("svg");
    const tall = figure.querySelector(".ecolib-stage").getBoundingClientRect().height > innerHeight - 60;
    return [tall && "it is too tall", svg.clientWidth < svg.viewBox.baseVal.width && "it is too small"];
  }

  // Show every figure's shortest read-outs and values, and then its longest.
  function unsteady() {
    const [short, long] = [1, -1].map((order) => {
      const extreme = (texts) => [...texts].sort((a, b) => order * (a.length - b.length))[0];
      for (const figure of all) {
        const { fragments, states, texts } = record(figure);
        const fields = [...figure.querySelectorAll("input, select")];
        figure.querySelector(".ecolib-readouts").innerHTML = extreme(states.map((state) => fragments[state.at(-1)]));
        fields.forEach((field, i) => field.matches("input") && (field.previousSibling.textContent = extreme(texts[i])));
      }
      return all.map((figure) => figure.offsetHeight);
    });
    return named(all.map((_, i) => [Math.abs(short[i] - long[i]) > 1 && "its height changes"]));
  }

  async function figures() {
    const faults = all.map(fit);
    (await Promise.all(all.map(work))).forEach((more, i) => faults[i].push(...more));
    return [...named(faults), ...unsteady()];
  }

  const formulas = [...article.querySelectorAll("mjx-container")];
  const typeSize = (formula) => parseFloat(getComputedStyle(formula).fontSize) / parseFloat(getComputedStyle(formula.parentElement).fontSize);
  const glyphs = (formula) => formula.querySelectorAll("mjx-c").length;
  const onLaptop = formulas.map((formula) => [typeSize(formula), glyphs(formula)]);

  // Every sign of every formula, its number among them, is on the screen and not much shrunk.
  function cutFormulas() {
    return formulas.flatMap((formula, i) => {
      const frame = formula.closest("td, th") ?? formula.closest("div.math") ?? article;
      const edges = frame.getBoundingClientRect();
      const signs = [...formula.querySelectorAll("mjx-c")].map((sign) => sign.getBoundingClientRect());
      const right = Math.min(formula.parentElement.getBoundingClientRect().right, edges.right, frame.matches("td, th") ? Infinity : innerWidth);
      const faults = [
        (glyphs(formula) !== onLaptop[i][1] || signs.some((s) => s.width && (s.left < edges.left - 2 || s.right > right + 2))) && "is cut off",
        typeSize(formula) < 0.795 * onLaptop[i][0] && "is shrunk too far: break it by hand",
      ];
      return faults.filter(Boolean).map((fault) => `${formula.textContent} ${fault}`);
    });
  }

  // Whichever panel she is looking at, she can see the read-outs, and a tap reaches each control.
  function inHand(figure) {
    const panels = [...figure.querySelectorAll(".ecolib-panels svg")];
    const pixels = [...figure.querySelectorAll("svg text[style]")].map((text) => {
      const svg = text.ownerSVGElement;
      return (parseFloat(getComputedStyle(text).fontSize) * svg.clientWidth) / svg.viewBox.baseVal.width;
    });
    const faults = new Set([Math.min(...pixels) < 10.95 && `a label is only ${Math.min(...pixels).toFixed(1)} px`]);
    const parts = [...figure.querySelectorAll(".ecolib-readouts > span, input, select, .ecolib-buttons button")];
    for (const panel of figure.querySelector("label") ? new Set([panels[0], panels.at(-1)]) : []) {
      scrollBy({ top: panel.getBoundingClientRect().top - 70, behavior: "instant" });
      const { left, width, bottom } = panel.getBoundingClientRect();
      if (!panel.contains(document.elementFromPoint(left + width / 2, bottom - 4))) faults.add("the controls hide a panel");
      for (const part of parts) {
        const { x, y, width, height } = part.getBoundingClientRect();
        const top = document.elementFromPoint(x + width / 2, y + height / 2);
        if (!part.contains(top)) faults.add(`${part.name || part.textContent} is hidden by ${top?.cloneNode().outerHTML ?? "the edge"}`);
      }
    }
    return [...faults];
  }

  function phone() {
    settle();
    document.getElementById("pst-back-to-top")?.style.setProperty("display", "block"); // as after scrolling up
    return [...cutFormulas(), ...unsteady(), ...named(all.map(inHand))];
  }

  // All that the contrast of a piece of text depends on: its type, and what lies behind it.
  const behind = new Map();
  function backdrop(element) {
    if (element && !behind.has(element)) {
      const { backgroundColor, backgroundImage, opacity } = getComputedStyle(element);
      const own = `${backgroundColor} ${backgroundImage} ${opacity};`;
      behind.set(element, (own === "rgba(0, 0, 0, 0) none 1;" ? "" : own) + backdrop(element.parentElement));
    }
    return behind.get(element) ?? "";
  }

  function lookOf(element) {
    const { color, fontSize, fontWeight, textShadow } = getComputedStyle(element);
    return [color, fontSize, fontWeight, textShadow, backdrop(element)].join(" ");
  }

  // axe's time goes with the size of the page. So take out the menus, the strokes of pictures and
  // formulas, which it does not judge, and all but the longest of each kind of token in code.
  // Scripts make every formula in a line alike, and every button that copies, so one of each will do.
  function thin() {
    const sizes = [...article.querySelectorAll("mjx-math")].map((math) => [math, math.getBoundingClientRect()]);
    const tokens = [...article.querySelectorAll(":is(pre, code, dt) span:not(:has(*), [id], [role], [tabindex])")]
      .sort((a, b) => b.textContent.trim().length - a.textContent.trim().length)
      .map((token) => [token, [token.className, token.parentElement.className, lookOf(token)].join()]);
    const kinds = new Set();
    for (const [token, kind] of tokens) {
      if (kinds.has(kind)) token.replaceWith(token.textContent);
      kinds.add(kind);
    }
    for (const [math, { width, height }] of sizes) {
      Object.assign(math.style, { display: "inline-block", width: `${width}px`, height: `${height}px` });
      math.replaceChildren();
    }
    const spare = ".bd-sidebar-primary > *, .bd-sidebar-secondary > *, svg[aria-hidden] > *, mjx-assistive-mml math > *";
    document.querySelectorAll(spare).forEach((part) => part.remove());
    [...article.querySelectorAll("p > span.math, p > .text-nowrap > .math")].slice(1).forEach((formula) => formula.replaceWith("x"));
    [...article.querySelectorAll(".copybtn")].slice(1).forEach((button) => button.remove());
    article.normalize();
  }

  function setting(link) {
    const { textDecorationLine, borderBottom, display } = getComputedStyle(link);
    const inText = link.parentElement.textContent.length > 2 * link.textContent.length;
    return [textDecorationLine, borderBottom, display, inText, lookOf(link.parentElement)].join(" ");
  }

  function looks() {
    behind.clear();
    const found = new Map();
    for (const element of article.querySelectorAll("*")) {
      const texts = [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
      const written = texts.some((node) => /[\p{L}\p{N}]/u.test(node.data)) || element.matches("input, select");
      if (!written || !element.checkVisibility()) continue;
      const link = element.closest("a"); // which must also differ from the text around it
      const look = lookOf(element) + (link ? setting(link) : "");
      if (!found.has(look)) found.set(look, []);
      found.get(look).push(element);
    }
    return found;
  }

  async function serious(context, options) {
    // To preload, axe would fetch imported style sheets from the wrong folder.
    const { violations } = await axe.run(context, { resultTypes: ["violations"], preload: false, ...options });
    return violations
      .filter((rule) => ["serious", "critical"].includes(rule.impact))
      .flatMap((rule) => rule.nodes.slice(0, 3).map((n) => `${rule.id}: ${n.html.slice(0, 150)} ${n.failureSummary}`));
  }

  const BY_LOOK = ["color-contrast", "link-in-text-block"];

  // Contrast takes most of axe's time, and is the same wherever the look is. So axe is shown a few
  // pieces of text for each look, and none for those that have `passed` on another page.
  async function contrast(passed) {
    const fresh = [...looks()].filter(([look]) => !passed.includes(look));
    const longest = (all) => all.sort((a, b) => b.textContent.length - a.textContent.length)[0];
    const include = fresh.flatMap(([, all]) => [...new Set([all[0], all.at(-1), longest(all)])]).map((e) => e.closest("a") ?? e);
    const faults = include.length ? await serious({ include }, { runOnly: BY_LOOK }) : [];
    return [faults, fresh.map(([look]) => look)];
  }

  function otherRules() {
    const spared = axe._audit.rules.filter((rule) => BY_LOOK.includes(rule.id) || ["minor", "moderate"].includes(rule.impact));
    return serious(article, { rules: Object.fromEntries(spared.map((rule) => [rule.id, { enabled: false }])) });
  }

  // Until the theme has faded its colours, and slid its menus away.
  function settle() {
    for (let fading; (fading = document.getAnimations().filter((a) => a instanceof CSSTransition)).length; ) {
      fading.forEach((transition) => transition.finish());
    }
  }

  async function darken() {
    document.documentElement.dataset.theme = "dark";
    await new Promise(requestAnimationFrame);
    settle();
  }

  article.querySelectorAll("details").forEach((fold) => (fold.open = true));
  return { prose, figures, phone, thin, contrast, otherRules, darken };
})();
