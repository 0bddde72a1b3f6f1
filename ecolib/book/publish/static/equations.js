// Fit each formula to its column, which MathJax 3 cannot do. One that is too wide first gives up the
// room round its number, then shrinks a little, and then breaks.
(() => {
  const SLIGHT = 0.88; // the scale below which it is better to break a formula
  const LITTLE = 0.8; // and the same, for a break within brackets
  const SMALLEST = 0.5; // below which it scrolls
  const box = (element) => element.getBoundingClientRect();
  const holds = (part, ...codes) =>
    codes.some((code) => part.querySelector(`:scope > .mjx-c${code}, :scope > mjx-mo > .mjx-c${code}`));

  // The pieces of one line, from left to right. A fraction, a root or a power is one piece.
  const pieces = (row) =>
    [...row.children].flatMap((part) => (part.matches("mjx-mrow, mjx-mstyle, mjx-texatom") ? pieces(part) : [part]));

  // Where a new line may start, and at what cost: best after a wide gap, next at a relation, then at a
  // sign, and always outside brackets. MathJax's spaces tell a relation (4) from a sign (3).
  function places(row) {
    let depth = 0;
    return pieces(row).flatMap((part, i, all) => {
      const before = all[i - 1];
      const gap = before?.matches("mjx-mspace") && parseFloat(before.style.width) >= 1;
      const sign = part.matches("mjx-mo") && { 4: 1, 3: 2 }[part.getAttribute("space")];
      const kind = gap ? 0.1 : sign || (before && holds(before, "2C") && 0.5);
      const found = kind && before ? [{ part, gap, x: box(part).left, cost: kind + 3 * depth }] : [];
      depth += holds(part, "28", "5B", "7B") - holds(part, "29", "5D", "7D");
      return found;
    });
  }

  // The places at which to break a row so that it ends within `room` of `edge`.
  function breaks(row, edge, room) {
    const [all, chosen, end] = [places(row), [], box(row.lastElementChild).right];
    const indent = box(row).left - edge + 16;
    for (let [start, last] = [edge, edge]; end - start > room / SLIGHT; ) {
      // A line should be neither a stub nor in need of shrinking, and otherwise as long as it can be.
      const price = ({ x, cost }) => cost + (x - start < room / 10 ? 5 : x - start < room / 4 ? 1.5 : x - start > room ? 0.7 : 0) - x / 1e5;
      const [best] = all.filter(({ x }) => x > last && x - start < room / SLIGHT).sort((a, b) => price(a) - price(b));
      if (!best || (best.cost > 3 && end - start < room / LITTLE)) break;
      chosen.push(best);
      [start, last] = [best.x - indent, best.x];
    }
    return chosen;
  }

  // A formula's rows: itself, or the last cell of each line of an alignment. A matrix is left whole.
  function rows(row) {
    const [only, ...others] = [...row.children].filter((part) => !part.matches("mjx-tstrut"));
    if (!only?.matches("mjx-mtable") || others.length) return only ? [row] : [];
    only.style.minWidth = 0;
    return [...only.querySelectorAll(":scope > mjx-table > mjx-itable > * > :last-child")].flatMap(rows);
  }

  function fit(formula, room) {
    const math = formula.firstElementChild;
    const shrink = (scale) => {
      formula.style.fontSize = `${parseFloat(formula.style.fontSize) * Math.min(1, Math.max(scale, SMALLEST))}%`;
    };
    const body = document.createElement("mjx-box");
    const numbered = [...math.querySelectorAll("mjx-mlabeledtr")];
    const numbers = [...math.querySelectorAll("mjx-labels mjx-mtd")].filter((cell) => cell.querySelector("mjx-c"));
    const aligned = numbered.length && (numbered[0].children.length > 1 || numbered[0].parentElement.children.length > 1);
    body.append(...(aligned ? [numbered[0].parentElement] : (numbered[0]?.firstElementChild ?? math).children));
    const lines = aligned ? [...body.firstElementChild.children].flatMap((line) => rows(line.lastElementChild)) : rows(body);
    math.replaceChildren(body);
    numbers.forEach((number, i) => {
      number.querySelector("mjx-tstrut")?.remove();
      number.style.paddingLeft = "0.6em";
      (aligned ? numbered[i] : math).append(number);
    });
    formula.classList.add("ecolib-narrowed");
    formula.style.minWidth = 0;
    const taken = numbers.length ? box(numbers[0]).width : 0;
    const together = box(body).width + (aligned ? 0 : taken);
    if (together * SLIGHT <= room) return shrink(room / together);
    for (const { part, gap } of lines.flatMap((row) => breaks(row, box(body).left, room - (aligned ? taken : 0)))) {
      for (let up = part.parentElement; !up.matches("mjx-box, mjx-mtd"); up = up.parentElement) up.style.display = "inline";
      if (gap) part.previousElementSibling?.remove();
      part.before(document.createElement("mjx-break"));
    }
    shrink(room / box(body).width);
  }

  function roomFor(formula, column) {
    const [outer, own] = [getComputedStyle(column), getComputedStyle(formula)];
    const taken = [outer.paddingLeft, outer.paddingRight, own.marginLeft].map(parseFloat);
    // Within a line, a comma may be bound to it.
    return taken.reduce((room, part) => room - part, column.clientWidth) - (column.matches(".math") ? 3 : 10);
  }

  function start() {
    const formulas = [...document.querySelectorAll("article mjx-container")].map((formula) => {
      let column = formula.parentElement;
      while (column.matches("span, a, em, strong")) column = column.parentElement;
      return { formula, column };
    }).filter(({ column }) => !column.closest("td, th")); // a cell is as wide as what it holds

    function fitAll() {
      const changed = formulas.filter((item) => {
        const room = roomFor(item.formula, item.column);
        if (room <= 0 || room === item.room) return false;
        item.natural ||= parseFloat(getComputedStyle(item.formula).minWidth) || box(item.formula.firstElementChild).width;
        item.room = room;
        return item.whole || item.natural > room;
      });
      for (const item of changed) {
        const { formula, room } = item;
        item.whole ??= { math: formula.firstElementChild, style: formula.style.cssText };
        formula.firstElementChild.replaceWith(item.whole.math.cloneNode(true));
        formula.style.cssText = item.whole.style;
        formula.classList.remove("ecolib-narrowed");
        if (item.natural > room) fit(formula, room);
      }
    }
    fitAll();
    let asked;
    const soon = () => (cancelAnimationFrame(asked), (asked = requestAnimationFrame(fitAll)));
    addEventListener("resize", soon);
    addEventListener("toggle", soon, true);
  }
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(start));
})();
