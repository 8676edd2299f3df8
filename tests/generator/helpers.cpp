#include "tests/generator/helpers.h"

namespace dsec::test {

std::vector<HelperUse> helpersGiving(const SketchType& result, const SketchType& other) {
  using Kind = SketchType::Kind;
  const SketchType unit;
  const SketchType boolean{Kind::Bool, {}, ""};
  const SketchType anyCell = SketchType::ref(boolean, "");
  const SketchType action = SketchType::arrow(unit, unit);
  const SketchType givesResult = SketchType::arrow(unit, result);
  const SketchType givesOther = SketchType::arrow(unit, other);
  const SketchType transforms = SketchType::arrow(other, result);

  std::vector<HelperUse> uses;
  const auto add = [&](const std::string& text, std::vector<SketchType> parameters) {
    uses.push_back({text.substr(0, text.find(' ')), "def " + text + "\n", std::move(parameters)});
  };
  add("apply f x = f x", {transforms, other});
  add("pipe f g = g (f ())", {givesOther, transforms});
  add("after f g = f (); g ()", {givesOther, givesResult});
  add("twice f = f (); f ()", {givesResult});
  add("choose c x y = if c then x else y", {boolean, result, result});
  add("release f = flow Release in f ()", {givesResult});
  add("trusting f requires Release = f ()", {givesResult});
  add("either f g = allowed Release then f () else g ()", {givesResult, givesResult});
  add("boxed f = let box = ref @ public f in !box ()", {givesResult});
  add("staged f = f (); fun g -> g ()", {givesOther, givesResult});
  if (result.is(Kind::Bool)) {
    add("fetch cell = !cell", {anyCell});
    add("disclose cell = flow Release in !cell", {anyCell});
  }
  if (result.is(Kind::Unit)) {
    add("copy source target = target := !source", {anyCell, anyCell});
    add("publish source target requires Release = target := !source", {anyCell, anyCell});
    add("given c f = if c () then f ()", {SketchType::arrow(unit, boolean), action});
    add("repeat c f = if c () then (f (); repeat c f)", {SketchType::arrow(unit, boolean), action});
    add("guarded f = allowed Release then flow Release in f ()", {action});
    add("remote f = spawn at strict do f ()", {action});
    add("covert f = spawn at lax @ High do f ()", {action});
    add("relay f g = spawn at lax do (f (); spawn at strict do g ())", {action, action});
    add("each f items = match items with | [] -> () | x :: rest -> f x; each f rest end",
        {transforms, {Kind::List, {other}, ""}});
  }
  return uses;
}

}  // namespace dsec::test
