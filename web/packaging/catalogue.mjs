// The playground's programs, read from examples/ and docs/tutorial.md; see playground/catalogue.ts.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { Marked } from "marked";

const FIRST = "first-leak.dsec";
const DEFAULT_RULES = { mechanism: "static", timing: "error" };

/** The named files and all that they import. `texts` maps the name of a file to its text. */
function withImports(names, texts) {
  const found = new Set(names);
  for (const name of found) {
    for (const [, path] of texts.get(name).matchAll(/^import "(.+?)"/gm)) {
      found.add(posix.join(posix.dirname(name), path));
    }
  }
  return [...found];
}

function exampleProject(folder, name, texts) {
  const names = withImports([name], texts);
  let home = posix.dirname(name);
  while (home !== "." && !names.every((each) => each.startsWith(`${home}/`)))
    home = posix.dirname(home);
  const config = join(folder, posix.dirname(name), "dsec.json");
  const { mechanism, timing } = {
    ...DEFAULT_RULES,
    ...(existsSync(config) && JSON.parse(readFileSync(config, "utf8"))),
  };
  const files = names.map((each) => ({ name: posix.relative(home, each), text: texts.get(each) }));
  return { files, active: files[0].name, mechanism, timing };
}

/** One entry for each file that no other imports. */
function readExamples(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".dsec"));
  const texts = new Map(
    names.sort().map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );
  const imported = new Set(names.flatMap((name) => withImports([name], texts).slice(1)));
  const programs = [FIRST, ...names.filter((name) => name !== FIRST && !imported.has(name))];
  const titled = (name) => name.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());
  return programs.map((name) => {
    const parent = posix.dirname(name);
    const hasSiblings = programs.some((other) => other !== name && posix.dirname(other) === parent);
    const isNested = parent !== ".";
    return {
      id: `examples/${name}`,
      group: isNested && hasSiblings ? `Examples: ${parent}` : "Examples",
      title: titled(isNested && !hasSiblings ? parent : posix.basename(name, ".dsec")),
      project: exampleProject(folder, name, texts),
    };
  });
}

const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const block = (text) =>
  text.trim() === "" ? "" : `<pre tabindex="0">${escaped(text.trimEnd())}</pre>`;

function drawConsole(text) {
  const entries = text
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => {
      const [, command, output] = /^(.*)\n?([^]*)/.exec(entry);
      if (!/^dsec [^|>]*$/.test(command)) return block(`$ ${entry}`);
      const words = escaped(command.slice("dsec ".length));
      return `<button class="tool command" data-command="${words}">dsec ${words}</button>${block(output)}`;
    });
  return `<figure>${entries.join("")}</figure>`;
}

/** `texts` holds the files that the earlier steps left, and gains those of this one. */
function readStep(markdown, texts) {
  const listings = [];
  // The step opens with each file as it first shows it.
  const opening = new Map(texts);
  const own = new Set();

  // tests/docs/check_docs.py says what the words on a fence mean.
  function code({ lang = "", text }) {
    const [language, ...words] = lang.split(" ");
    const options = Object.fromEntries(words.map((word) => [...word.split("="), true].slice(0, 2)));
    if (language === "console") return drawConsole(text);
    if (language !== "dsec" || options.fragment || options.from)
      return `<figure>${block(text)}</figure>`;
    const name = options.continues ? [...texts.keys()].at(-1) : (options.file ?? "example.dsec");
    const whole = `${options.continues ? `${texts.get(name)}\n` : ""}${text}\n`;
    texts.delete(name);
    texts.set(name, whole);
    if (!own.has(name)) opening.set(name, whole);
    own.add(name);
    const { mechanism, timing } = { ...DEFAULT_RULES, ...options };
    const index =
      listings.push({ files: [{ name, text: whole }], active: name, mechanism, timing }) - 1;
    const use = `<button class="tool" data-listing="${index}">Put in the editor</button>`;
    return `<figure><figcaption>${escaped(name)}${use}</figcaption>${block(text)}</figure>`;
  }

  // The rest of the manual is not part of the playground.
  function link({ tokens }) {
    return this.parser.parseInline(tokens);
  }

  const html = new Marked({ renderer: { code, link, image: () => "" } }).parse(markdown);
  const mentioned = [...texts.keys()].filter((name) => markdown.includes(` ${name}`));
  const wanted = [...own, ...mentioned];
  const roots = wanted.length > 0 ? wanted : [...texts.keys()].slice(-1);
  const names = new Set([...withImports(roots, opening), ...withImports(roots, texts)]);
  const files = [...names].map((name) => ({ name, text: opening.get(name) }));
  const { mechanism, timing } = listings[0] ?? DEFAULT_RULES;
  return {
    project: { files, active: files[0].name, mechanism, timing },
    guide: { html, listings },
  };
}

/** One entry for each numbered section. */
function readTutorial(path) {
  const texts = new Map();
  return readFileSync(path, "utf8")
    .split(/^(?=## )/m)
    .flatMap((section) => {
      const [, title, number] = /^## ((\d+)\. .*)/.exec(section) ?? [];
      if (!title) return [];
      return {
        id: `tutorial/${number}`,
        group: "Tutorial",
        title: title.replaceAll("`", ""),
        ...readStep(section, texts),
      };
    });
}

export function readCatalogue(root) {
  const examples = readExamples(join(root, "examples"));
  const isWhole = ({ group }) => group === "Examples";
  return [
    ...examples.filter(isWhole),
    ...readTutorial(join(root, "docs/tutorial.md")),
    ...examples.filter((entry) => !isWhole(entry)),
  ];
}
