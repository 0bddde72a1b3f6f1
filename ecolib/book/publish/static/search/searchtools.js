// The page search.html?q=. It ranks the sections that _search.py lists in searchindex.js, by BM25.
// Both come as scripts, so it works from disk too. Stemmer and stopwords are Sphinx's.
const Search = (() => {
  const WORD = /[\p{L}\p{N}][\p{L}\p{N}_\ue000-\ue002]*(?:\.\d+)*(?:['’]s\b)?/gu;
  const GREEK = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi
    rho sigma sigma tau upsilon phi chi psi omega`.split(/\s+/);
  const ASKING = "about after an can do does from how i me mean my what when where which who why";
  const SHORT = { fig: "figure", eq: "equation", eqn: "equation", ch: "chapter", ex: "exercise" };
  const stems = new Map();
  let stemmer;

  const stem = (word) => {
    if (!stems.has(word)) {
      const bare = word.normalize("NFKD").toLowerCase().replace(/['’]s$|[\p{M}_\ue000-\ue002]/gu, "");
      stemmer ??= new Stemmer();
      stems.set(word, stemmer.stemWord(bare.replace(/[α-ω]/g, (c) => GREEK[c.charCodeAt(0) - 945])));
    }
    return stems.get(word);
  };
  const words = (text) => (text.match(WORD) ?? []).map(stem);
  const has = (list, phrase) => ` ${list.join(" ")} `.includes(` ${phrase.join(" ")} `);
  const count = (list, term) => list.filter((word) => word === term).length;

  // Chapters teach. The back matter only points to them, and the reference comes after everything.
  const weight = (page) =>
    /appendices\/(glossary|symbols|figure-index|bibliography|differences)$/.test(page) ? 0.4
    : /^exercises\/|\/appendices\//.test(page) ? 0.7 : 1;

  function rank(query) {
    const { pages, places } = window.ecolibSearch;
    const all = Object.entries(pages).flatMap(([page, parts]) =>
      parts.map((part) => ({
        ...part, page, under: parts[0].title, address: `${page}.html#${part.id}`,
        head: words(part.title), body: words(part.text), names: words(part.code),
      })));
    const known = [...stems.values()]; // a word that is in no section may be the start of one
    const phrase = words(query).map((term) =>
      known.includes(term) ? term : (term.length > 3 && known.find((k) => k.startsWith(term))) || term);
    const slight = words(`${stopwords.join(" ")} ${ASKING}`);
    const weighty = phrase.filter((term) => !slight.includes(term));
    const terms = [...new Set(weighty.length ? weighty : phrase)];
    const mean = all.reduce((sum, part) => sum + part.body.length, 0) / all.length || 1;
    const counts = all.map((part) => terms.map((term) =>
      4 * count(part.head, term) + count(part.body, term) + count(part.names, term) / 2));
    const rarity = terms.map((_, i) => Math.log(1 + all.length / (1 + counts.filter((c) => c[i]).length)));
    const shares = counts.map((some) => some.filter(Boolean).length / (terms.length || 1));
    const scores = all.map((part, n) => {
      const length = 0.7 + (0.3 * part.body.length) / mean;
      const score = counts[n].reduce((sum, c, i) => sum + (rarity[i] * c) / (c + 1.5 * length), 0);
      const whole = phrase.length > 1 && (has(part.head, phrase) || has(part.body, phrase));
      return score * shares[n] ** 2 * (whole ? 1.6 : 1);
    });
    // The glossary knows the sections that explain a term. They come first, and then its entry.
    const near = all.filter((part) => part.see.length && has(part.head, phrase));
    const exact = near.filter((part) => part.title.split(/[,()]/).some((name) => `${words(name)}` === `${phrase}`));
    const told = (entries, part) => entries.flatMap((entry) => entry.see)
      .indexOf(part.id === pages[part.page][0].id ? `${part.page}.html` : part.address);
    const least = Math.max(...scores.map((score, n) => score * weight(all[n].page))) / 6;
    const hits = all.flatMap((part, n) => {
      if (told(exact, part) >= 0) return { ...part, score: 1000 - told(exact, part) };
      if (exact.includes(part) || part.title.endsWith(`.${query.trim()}`)) return { ...part, score: 500 };
      const score = scores[n] * weight(part.page) * (told(near, part) < 0 ? 1 : 1.5);
      return shares[n] === 1 || scores[n] > least ? { ...part, score } : [];
    }).sort((a, b) => b.score - a.score);

    const [, kind = "", number = ""] = query.match(/^\s*([a-z]+)\.?\s*\(?(\d[\d.]*?|\b[a-z](?:\.\d+)?)[).]*\s*$/i) ?? [];
    const name = `${SHORT[kind.toLowerCase()] ?? kind.toLowerCase()} ${number.toUpperCase()}`;
    const [page, id] = places[name] ?? [];
    const home = all.find((part) => part.page === page && [part.id, ...part.holds].includes(id));
    if (!home) return { hits, terms, phrase, partly: !shares.includes(1) && !exact.length };
    const title = home.id === id ? home.title : `${name[0].toUpperCase()}${name.slice(1)}: ${home.title}`;
    const others = hits.filter((hit) => hit.address !== home.address && has(hit.body, words(name)));
    return { hits: [{ ...home, title, address: `${page}.html#${id}` }, ...others], terms, phrase };
  }

  function markup(text, terms) {
    const safe = (piece) => piece.replace(/[&<]/g, (c) => `&#${c.charCodeAt(0)};`);
    const pieces = text.split(new RegExp(`(${WORD.source})`, "u"));
    return pieces.map((piece, i) => (i % 2 && terms.includes(stem(piece)) ? `<mark>${piece}</mark>` : safe(piece)))
      .join("").replace(/<\/mark>([ –-])<mark>/g, "$1")
      .replace(/\ue000([^\ue000-\ue002]*)\ue002/g, "<sub>$1</sub>")
      .replace(/\ue001([^\ue001\ue002]*)\ue002/g, "<sup>$1</sup>").replace(/[\ue000-\ue002]/g, "");
  }

  // About thirty words, from just before the whole phrase, or else where most of the terms are.
  function excerpt({ text, body }, terms, phrase) {
    const starts = [...text.matchAll(WORD)].map((word) => word.index);
    const worth = body.map((word, i) => !terms.includes(word) ? 0
      : terms.filter((term) => body.slice(i, i + 22).includes(term)).length
        + phrase.every((term, j) => body[i + j] === term));
    const from = Math.max(0, worth.indexOf(Math.max(...worth)) - 8), end = starts[from + 34];
    const begin = from ? text.lastIndexOf(" ", starts[from]) + 1 : 0;
    const piece = text.slice(begin, end && text.lastIndexOf(" ", end));
    return `${begin ? "… " : ""}${markup(piece, terms)}${end ? " …" : ""}`;
  }

  addEventListener("DOMContentLoaded", () => {
    const query = new URLSearchParams(location.search).get("q") ?? "";
    if (!query.trim()) return;
    for (const field of document.querySelectorAll('input[name="q"]')) field.value = query;
    if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur(); // or keys cover the results
    const { hits, terms, phrase, partly } = rank(query);
    const item = (hit) => `<li><a href="${encodeURI(hit.address)}">${markup(hit.title, [])}</a>
      <small>${hit.title === hit.under ? "" : markup(hit.under, [])}</small><p>${excerpt(hit, terms, phrase)}</p></li>`;
    const list = (some, heading) => !some.length ? "" : `<h2>${heading}</h2>
      <p>${some.length > 30 ? `The best 30 of ${some.length} places.` : ""}</p>
      <ol class="ecolib-hits">${some.slice(0, 30).map(item).join("")}</ol>`;
    const inReference = (hit) => hit.page.endsWith("appendices/reference");
    const note = !hits.length ? "Nothing was found. Try another word, or another spelling."
      : partly ? "No section has all of these words. These have some of them." : "";
    document.getElementById("search-results").innerHTML = `<p role="status">${note}</p>
      ${list(hits.filter((hit) => !inReference(hit)), "In the book")}
      ${list(hits.filter(inReference), "In the ecolib reference")}`;
  });
  return { rank };
})();
