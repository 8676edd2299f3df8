// The network as a sequence diagram: a lane for each domain, and a row for each thread and for each
// of its migrations. A lane is two grid columns, so that arrows can start and end in its middle.
import type { Domain, Location, Migration, Network, Thread } from "./protocol";
import { code, counted, element, line, link } from "./dom";
import type { Child } from "./dom";

const EMPTY_POLICY = "{}";
const UNKNOWN_EFFECT = "?";

function place(location: Location, className: string, ...children: Child[]): HTMLElement {
  return link({ kind: "revealLocation", location }, className, ...children);
}

function drawEffect(effect: string): HTMLElement {
  if (effect === EMPTY_POLICY) return line("muted", "declares nothing");
  if (effect === UNKNOWN_EFFECT) return line("muted", "effect unknown");
  return line("", "declares ", code(effect));
}

function drawDomain({ name, allows, location }: Domain): HTMLElement {
  const policy =
    allows === null
      ? line("muted", "decides at run time")
      : line("", "allows ", allows === EMPTY_POLICY ? "nothing" : code(allows));
  return place(location, "card domain", line("name", name), policy);
}

function drawThread({ name, effect, admitted, location }: Thread): HTMLElement {
  const problem = effect === UNKNOWN_EFFECT ? "✕ has errors" : "✕ not admitted";
  return place(
    location,
    admitted ? "card thread" : "card thread refused",
    line("name", element("span", "muted", "thread "), name),
    drawEffect(effect),
    admitted ? null : line("outcome", problem),
  );
}

function drawMigration(migration: Migration, direction: string): HTMLElement {
  const { thread, from, to, effect, refused, lacking, location } = migration;
  const undecided = !refused && lacking !== EMPTY_POLICY;
  const outcome = refused
    ? line("outcome", `✕ refused: ${to} lacks `, code(lacking))
    : line("outcome", `? goes if ${to} allows `, code(lacking));
  const button = place(
    location,
    `migration ${direction} ${refused ? "refused" : undecided ? "undecided" : ""}`,
    direction === "local" ? line("", `↻ spawns at ${to}`) : null,
    drawEffect(effect),
    direction === "local" ? null : element("span", "arrow"),
    refused || undecided ? outcome : null,
  );
  button.title = `${thread} spawns from ${from} to ${to}. ${button.title}`;
  return button;
}

function summarise({ mechanism, threads, migrations }: Network): HTMLElement {
  const refused = migrations.filter((migration) => migration.refused).length;
  const parts = [counted(threads.length, "thread"), counted(migrations.length, "migration")];
  if (refused > 0) parts.push(`${refused} refused`);
  return element("p", "muted", `${parts.join(", ")} · ${mechanism} mechanism`);
}

export function drawNetwork(network: Network): HTMLElement {
  const { domains, threads, migrations } = network;
  if (domains.length === 0) return element("p", "notice", "This program declares no domain.");
  const diagram = element("div", "network");
  const lanes = new Map(domains.map(({ name }, index) => [name, index]));
  let row = 1;

  function put(node: HTMLElement, first: number, last: number): void {
    node.style.gridRow = String(row);
    node.style.gridColumn =
      first === last ? `${2 * first + 1} / span 2` : `${2 * first + 2} / ${2 * last + 2}`;
    diagram.append(node);
  }

  function putMigration(migration: Migration): void {
    const from = lanes.get(migration.from);
    const to = lanes.get(migration.to);
    if (from === undefined || to === undefined) return;
    const direction = from === to ? "local" : from < to ? "rightward" : "leftward";
    row += 1;
    put(drawMigration(migration, direction), Math.min(from, to), Math.max(from, to));
  }

  domains.forEach((domain, lane) => {
    put(drawDomain(domain), lane, lane);
  });
  // Threads of different files may share a name, and each migration is drawn once.
  const drawn = new Set<string>();
  for (const thread of threads) {
    const lane = lanes.get(thread.domain);
    if (lane === undefined) continue;
    row += 1;
    put(drawThread(thread), lane, lane);
    if (drawn.has(thread.name)) continue;
    drawn.add(thread.name);
    migrations.filter((migration) => migration.thread === thread.name).forEach(putMigration);
  }
  for (const lane of lanes.values()) {
    const lifeline = element("div", "lifeline");
    lifeline.style.gridArea = `2 / ${2 * lane + 1} / ${row + 2}`;
    diagram.prepend(lifeline);
  }
  return element("div", "", summarise(network), diagram);
}
