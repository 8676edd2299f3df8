#include "tests/generator/helpers.h"

#include <utility>

#include "tests/generator/declared_type.h"

namespace dsec::test {
namespace {

class HelperList {
 public:
  HelperList(const SketchType& result, const SketchType& other)
      : result_(result),
        other_(other),
        givesResult_(SketchType::arrow({}, result)),
        givesOther_(SketchType::arrow({}, other)),
        transforms_(SketchType::arrow(other, result)) {}

  void addCallers() {
    const SketchType condition = SketchType::arrow({}, boolean_);
    add("apply f x = f x", {transforms_, other_});
    add("pipe f g = g (f ())", {givesOther_, transforms_});
    add("after f g = f (); g ()", {givesOther_, givesResult_});
    add("twice f = f (); f ()", {givesResult_});
    add("choose c x y = if c then x else y", {boolean_, result_, result_});
    add("either f g = allowed Release then f () else g ()", {givesResult_, givesResult_});
    add("boxed f = let box = ref @ public f in !box ()", {givesResult_});
    add("staged f = f (); fun g -> g ()", {givesOther_, givesResult_});
    if (result_.is(Kind::Bool)) add("fetch cell = !cell", {anyCell_});
    if (!result_.is(Kind::Unit)) return;
    add("copy source target = target := !source", {anyCell_, anyCell_});
    add("given c f = if c () then f ()", {condition, givesResult_});
    add("repeat c f = if c () then (f (); repeat c f)", {condition, givesResult_});
    add("each f items = match items with | [] -> () | x :: rest -> f x; each f rest end",
        {transforms_, SketchType::list(other_)});
  }

  void addCarriers() {
    const SketchType takesBoolean = SketchType::arrow(boolean_, result_);
    add("same x = x", {result_});
    add("former x y = x", {result_, other_});
    add("latter (x, y) = y", {SketchType::pair(other_, result_)});
    add("lazily x = fun () -> x", {result_, {}});
    add("chain f g x = g (f x)", {SketchType::arrow(boolean_, other_), transforms_, boolean_});
    add("retry f x y = f x; f y", {transforms_, other_, other_});
    add("iterate f x = f (f x)", {SketchType::arrow(result_, result_), result_});
    add("feed cell f = f !cell", {anyCell_, takesBoolean});
    add("hoard cell f = let x = !cell in fun () -> f x", {anyCell_, takesBoolean, {}});
    add("locate f = f (allowed Release then true else false)", {takesBoolean});
    add("last x items = match items with | [] -> x | y :: rest -> last y rest end",
        {result_, SketchType::list(result_)});
    if (result_.is(Kind::Unit)) add("store x cell = cell := x", {boolean_, anyCell_});
  }

  void addReleasers() {
    add("release f = flow Release in f ()", {givesResult_});
    add("trusting f requires Release = f ()", {givesResult_});
    add("loosely f x = flow Release in f x", {transforms_, other_});
    if (result_.is(Kind::Bool)) add("disclose cell = flow Release in !cell", {anyCell_});
    if (!result_.is(Kind::Unit)) return;
    add("publish source target requires Release = target := !source", {anyCell_, anyCell_});
    add("guarded f = allowed Release then flow Release in f ()", {givesResult_});
  }

  void addSenders() {
    if (!result_.is(Kind::Unit)) return;
    add("remote f = spawn at strict do f ()", {givesResult_});
    add("covert f = spawn at lax @ High do f ()", {givesResult_});
    add("relay f g = spawn at lax do (f (); spawn at strict do g ())",
        {givesResult_, givesResult_});
    add("send f x = spawn at strict do f x", {transforms_, other_});
    add("ship x = spawn at strict @ High do (let _ = x in ())", {other_});
  }

  void addUsersOfNewSyntax() {
    const SketchType others = SketchType::list(other_);
    const SketchType test = SketchType::arrow(other_, boolean_);
    add("hidden f = atomic (f ())", {givesResult_});
    add("quickly f x = atomic (f x)", {transforms_, other_});
    fromLibrary("fold", {SketchType::arrow(result_, transforms_), result_, others});
    fromLibrary("get_or", {result_, SketchType::declared("option", {result_})});
    fromLibrary("fst", {SketchType::pair(result_, other_)});
    if (result_.is(Kind::Unit)) {
      fromLibrary("iter", {transforms_, others});
      fromLibrary("await", {SketchType::arrow({}, boolean_)});
    }
    if (result_.is(Kind::Bool)) {
      add("alike x y = x == y", {SketchType::list(boolean_), SketchType::list(boolean_)});
      fromLibrary("is_empty", {others});
      fromLibrary("exists", {test, others});
      fromLibrary("mem", {boolean_, SketchType::list(boolean_)});
    }
    if (result_.is(Kind::Int)) fromLibrary("length", {others});
    if (result_.is(Kind::String)) fromLibrary("string_of_int", {{Kind::Int}});
    if (result_.is(Kind::List)) {
      fromLibrary("map", {SketchType::arrow(other_, result_.parts[0]), others});
      fromLibrary("filter", {SketchType::arrow(result_.parts[0], boolean_), result_});
      fromLibrary("append", {result_, result_});
      fromLibrary("reverse", {result_});
    }
    if (result_.is(Kind::Declared) && result_.label == "option") {
      const SketchType& content = result_.parts[0];
      fromLibrary("find", {SketchType::arrow(content, boolean_), SketchType::list(content)});
      fromLibrary("assoc", {boolean_, SketchType::list(SketchType::pair(boolean_, content))});
    }
  }

  std::vector<HelperUse> uses;

 private:
  using Kind = SketchType::Kind;

  void add(const std::string& text, std::vector<SketchType> parameters) {
    uses.push_back({text.substr(0, text.find(' ')), "def " + text + "\n", std::move(parameters)});
  }

  void fromLibrary(const std::string& name, std::vector<SketchType> parameters) {
    uses.push_back({name, kImportOfLibrary, std::move(parameters)});
  }

  const SketchType& result_;
  const SketchType& other_;
  const SketchType boolean_ = SketchType::boolean();
  const SketchType anyCell_ = SketchType::ref(boolean_, "");
  const SketchType givesResult_;
  const SketchType givesOther_;
  const SketchType transforms_;
};

}  // namespace

std::vector<HelperUse> helpersGiving(const SketchType& result, const SketchType& other,
                                     const GeneratorOptions& options) {
  HelperList list(result, other);
  list.addCallers();
  list.addCarriers();
  if (options.hasFlows) list.addReleasers();
  if (options.hasSpawns) list.addSenders();
  if (!options.releasedSyntax) list.addUsersOfNewSyntax();
  return std::move(list.uses);
}

}  // namespace dsec::test
