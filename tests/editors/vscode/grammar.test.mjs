import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { extension, require, root } from "./tools.mjs";

const textmate = require("vscode-textmate");
const oniguruma = require("vscode-oniguruma");
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => readJson(extension, "syntaxes/dsec.tmLanguage.json"),
}).loadGrammar("source.dsec");

/** The innermost scope of the text between « and », which must be one token if it has a scope. */
function scopeOf(marked) {
  let state = textmate.INITIAL;
  for (const line of marked.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replace(/[«»]/g, ""), state);
    state = ruleStack;
    const [start, end] = [line.indexOf("«"), line.indexOf("»") - 1];
    if (start < 0) continue;
    const token = tokens.find(({ endIndex }) => endIndex > start);
    assert.ok(token.endIndex >= end, "the marked text is split");
    return token.scopes.at(-1).replace(/\.dsec$/, "");
  }
}

const CASES = [
  ["«/// What it is.»", "comment.line.documentation"],
  ["«//// a rule»", "comment.line.double-slash"],
  ['def a = 1 «// flow "x»', "comment.line.double-slash"],
  ['def a = "«// if»"', "string.quoted.double"],
  ['def a = "x«\\"»y"', "constant.character.escape"],
  ['def a = "«\\q»"', "invalid.illegal.escape"],
  ['def a = "never closed\n«def» b = 1', "keyword.control.declaration"],
  ["def «größe» x = x", "entity.name.function"],
  ["def a = «éif»", "source"],
  ["def a = «flow_rate»", "source"],
  ["def a = «x1»", "source"],
  ["def a = «42»", "constant.numeric"],
  ["principal a, «b» // c", "variable.other.enummember.principal"],
  ["policy P = {a < «b»}", "variable.other.enummember.principal"],
  ["policy P = {a < «public»}", "constant.language"],
  ["level L = {a,\ndef «f» = 1", "entity.name.function"],
  ["var x : int @ «Medical» = 1", "entity.name.type.level"],
  ["var x : int @ «public» = 1", "constant.language"],
  ["var x : «int» list @ L = []", "support.type.primitive"],
  ["def id (x : «'a») = x", "entity.name.type.parameter"],
  ["thread t at «cloud» = ()", "entity.name.namespace.domain"],
  ["def f () = flow «Claims» in ()", "entity.name.function.policy"],
  ["def f () = flow «all» in ()", "constant.language"],
  ["var f : int -[«reads» L]-> int @ L = g", "keyword.control.modifier"],
  ["def f «reads» = 1", "source"],
  ["def f x = x «:=» 1", "keyword.operator"],
  ["policy P = {\n  «a» < b,\n}", "variable.other.enummember.principal"],
  ["policy «P» = {a < b}", "entity.name.function.policy"],
  ["var x : int @ {a, «b»} = 1", "variable.other.enummember.principal"],
  ["def r = {x = «1», y = 2}", "constant.numeric"],
  ['def r = {r with x = "«}»"}', "string.quoted.double"],
  ["def f {«balance»} = 1", "source"],
  ["def f r = r.«balance»", "variable.other.property"],
  ["type 'a «tree» = Leaf", "entity.name.type"],
  ["type t = «A» | B", "variable.other.enummember.constructor"],
  ["type t =\n  | «B» of int", "variable.other.enummember.constructor"],
  ["type t = {«owner» : string}", "variable.other.property"],
  ["type t = «account» list", "entity.name.type"],
  ["type t = int\n«type» u = t", "keyword.control.declaration"],
  ["type t = int\ndef f = «of»", "source"],
  ["def add «type» x = 1", "source"],
  ["def f () = «atomic» (g ())", "keyword.control"],
  ["def «atomic» (x) = x", "entity.name.function"],
  ["def f = «std»", "source"],
];
for (const [marked, scope] of CASES) test(marked, () => assert.equal(scopeOf(marked), scope));

const UNRESERVED = { type: "«type» t = int", of: "type t = A «of» int", std: "import «std»" };

test("every word of the parser's grammar has a colour", () => {
  const nodes = readJson(root, "grammar/src/node-types.json");
  const words = nodes.filter(({ named, type }) => !named && /^[a-z]+$/.test(type));
  assert.ok(words.length > 30);
  for (const { type } of words) {
    const inBound = ["reads", "writes", "termination", "position", "declares"].includes(type);
    const scope = scopeOf(inBound ? `-[«${type}» L]->` : (UNRESERVED[type] ?? `«${type}»`));
    assert.match(scope, /^(keyword|constant|support)\./, type);
  }
});
