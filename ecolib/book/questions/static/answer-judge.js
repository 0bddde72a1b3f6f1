// Judge an answer, step for step as _number.py, _expression.py and _portable/symbolic.py do. The
// rules and their messages come from the question's definition, in each box's record.
(() => {
  const shared = () => window.ecolibAnswers;
  const no = (message) => ({ correct: false, message: message.trim() });
  const figures = (value) =>
    Math.abs(value).toExponential(11).slice(0, 13).replace(/\.|0+$/g, "").replace(/0+$/, "").length || 1;
  const halfStep = (value, count) =>
    0.5 * 10 ** (Number(value.toExponential(11).split("e")[1]) - count + 1) * (1 + 1e-9);
  const rounds = (value, written, exact, least) =>
    exact !== 0 && Math.abs(value - exact) <= halfStep(exact, Math.max(figures(value), written, least));

  function weighNumber(value, written, factor, { rules, close, figures: needed, counted, messages }) {
    if (!Number.isFinite(value * factor)) throw new (shared().Unreadable)("That is not one finite number.");
    const [right, ...others] = rules.map(([value, margin, message]) => ({ value, margin, message }));
    const within = (rule) => Math.abs(value * factor - rule.value) <= rule.margin;
    if (within(right) || rounds(value, written, right.value / factor, needed)) {
      return { correct: true, message: right.message };
    }
    const near = others.filter(within);
    const count = Math.max(figures(value), written);
    const reach = Math.min(halfStep(value, count), Math.abs(right.value / factor) / 3);
    if (value && count < needed && !counted && Math.abs(value - right.value / factor) <= reach) {
      const exact = near.find((rule) => Math.abs((value * factor) / (rule.value || 1) - 1) < 1e-9);
      const side = `${messages.unless} That is too ${value * factor > right.value ? "high" : "low"}.`;
      const round = Math.abs(value) >= 10 ** (needed - 1) ? side : "";
      const either = exact?.message.replace("Not yet.", messages.unless) ?? round;
      return no(`${messages[count + 1 === needed ? "one more" : "more"]} ${either}`);
    }
    near.push(...others.filter((rule) => rounds(value, written, rule.value / factor, 2)));
    const off = value * factor - right.value;
    const message = near[0]?.message ?? messages[Math.abs(off) <= close ? "close" : off > 0 ? "high" : "low"];
    return no(message + (factor === 1 ? "" : messages.converted));
  }

  function readNumber(text, question, way) {
    const { read, calculate, typedNumbers, telling, unitFactor, Unreadable, fill } = shared();
    const reading = read(text, {}, question.grammar, way === "comma");
    const word = telling(reading.lead, question);
    if (word) throw new Unreadable(fill(question.grammar.faults.unknown, word));
    const value = calculate(reading, {}, typedNumbers(reading), way === "brackets");
    const factor = unitFactor(reading.rest, question);
    const typed = reading.text.slice(0, reading.tokens[reading.tokens.length - 1].end);
    const decimal = /^[-+]?(\d*\.\d+|0,\d+|\d+,\d\d?)$/.test(typed);
    const written = decimal ? typed.replace(/\D/g, "").replace(/^0+/, "").length : 0;
    const verdict = weighNumber(value, written, factor ?? 1, question);
    if (factor !== null) return verdict;
    return no(fill(question.messages[verdict.correct ? "unit alone" : "unit"], reading.rest));
  }

  function spread(at, numbers) {
    const values = at(numbers);
    const [slack, loose] = [values.map(() => 0), values.map(() => 0)];
    numbers.forEach((number, i) => {
      if (!Number.isFinite(number) || Number.isInteger(number) || Math.abs(number) < 1e-200) return;
      const fine = halfStep(number, Math.max(figures(number), 3));
      const coarse = Math.max(halfStep(number, Math.max(figures(number), 2)), 3 * fine);
      at(numbers.map((other, k) => (k === i ? number + fine : other))).forEach((moved, j) => {
        const change = Math.abs(moved - values[j]);
        if (!Number.isFinite(change)) return;
        slack[j] += change;
        loose[j] += (change * coarse) / fine;
      });
    });
    return { values, slack, loose };
  }

  function weighFormula({ values, slack, loose }, { rules, messages }) {
    if (!values.every(Number.isFinite)) return no(`${messages.infinite} ${messages.unreadable}`);
    const ceiling = 0.05 * Math.max(...rules[0][0].map(Math.abs));
    const fits = (doubt, most) => ([expected, margins]) =>
      values.every((value, i) => Math.abs(value - expected[i]) <= margins[i] + Math.min(doubt[i], most));
    const rule = rules.find(fits(slack, 0)) ?? rules.find(fits(slack, ceiling));
    if (rule) return { correct: rule === rules[0], message: rule[2] };
    return no(fits(loose, 10 * ceiling)(rules[0]) ? messages.close : messages.wrong);
  }

  function readFormula(text, question, way) {
    const { read, calculate, typedNumbers, Unreadable, fill } = shared();
    const { grammar, spellings, names, points } = question;
    const reading = read(text, spellings, grammar, false);
    if (reading.rest) throw new Unreadable(fill(grammar.faults.unknown, reading.rest));
    const known = points.map((point) =>
      Object.fromEntries(Object.entries(spellings).map(([typed, name]) => [typed, point[names.indexOf(name)]])),
    );
    const at = (numbers) => known.map((symbols) => calculate(reading, symbols, numbers, way === "brackets"));
    return weighFormula(spread(at, typedNumbers(reading)), question);
  }

  const unreadable = (part, question) => no(`${part} ${question.messages.unreadable}`);

  // The verdict on what she typed or chose.
  function judge(text, question) {
    if (!text.trim()) return no("No answer yet.");
    if (question.replies) {
      return { correct: text === question.answer, message: question.replies[text] ?? "No answer yet." };
    }
    const attempt = (way) => {
      try {
        return (question.points ? readFormula : readNumber)(text, question, way);
      } catch (error) {
        if (error instanceof shared().Unreadable) return { ...unreadable(error.message, question), unread: true };
        throw error;
      }
    };
    const { correct, message, unread } = attempt("");
    const other = !correct && !unread && ["comma", "brackets"].find((way) => attempt(way).correct);
    return other ? no(question.messages[other]) : { correct, message };
  }

  // The verdict on what came of her code: see `run` in _portable/box.py.
  function judgeRun(reply, question) {
    if ("typed" in reply) return judge(reply.typed, question);
    if ("unreadable" in reply) return unreadable(reply.unreadable, question);
    return reply.values ? weighFormula(reply, question) : { correct: reply.correct, message: reply.message };
  }

  window.ecolibAnswers = { ...window.ecolibAnswers, judge, judgeRun };
})();
