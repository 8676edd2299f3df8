// The rules for information flow and declassification effects, one function a construct.
// docs/language.md states them, and rule_terms.h defines the terms in which they are written here.

#include "core/security/rules.h"

#include <algorithm>
#include <stdexcept>

#include "core/security/rule_terms.h"
#include "core/security/value_parts.h"

namespace dsec {
namespace {

/// A record update names every other field, so as to leave out the old value of its own. In a wider
/// record, or past so many fields in a declaration, the old value stays in what the record carries.
constexpr std::size_t kWidestRecordCopied = 256;
constexpr std::size_t kMostFieldsCopied = 100'000;

class FlowRules : RuleTerms {
 public:
  FlowRules(Analysis& analysis, std::size_t member, const Analysis::FreeNames* free = nullptr)
      : RuleTerms(analysis, member, free) {}

  TypeId declaration() {
    if (decl_.kind == DeclKind::Def) return def();
    if (decl_.kind == DeclKind::Thread) return thread();
    const TypeId content = types_.written(typing_, decl_.type, true);
    types_.convert(walk(decl_.body, {}).type, content, siteOf(decl_.body));
    return types_.cell(content);
  }

  TypeId fragment(const Fragment& fragment) {
    if (fragment.self == kNone) return walk(fragment.root, {solver_.node()}).type;
    return recursive(fragment.self, fragment.root);
  }

 private:
  struct Function {
    TypeId type;
    std::vector<PatternId> captured;
  };

  // Names and data.

  Result name(ExprId id, const Context& context) {
    const Expr& expr = decl_.exprs[id];
    Result whole{names_.use(id)};
    if (expr.kind == ExprKind::Local) {
      whole.reads = environment_.valueOf(expr.pattern);
      if (whole.reads != kNone)
        whole.reads = sets_.after(whole.reads, stepAt(id, Step::Kind::Named));
    }
    if (analysis_.recursForEver(typing_.firstSite + id))
      whole.type = endless(id, whole.type, context);
    return whole;
  }

  /// A recursive name whose calls may not end. Unless it is a function, its mention counts.
  TypeId endless(ExprId id, TypeId type, const Context& context) {
    if (types_[type].kind != EffectType::Kind::Arrow) {
      mayNotEnd(context, id);
      return type;
    }
    if (types_[type].bound != kNone) return type;
    const NodeId effects = solver_.node();
    solver_.connect(types_[type].node, effects);
    mayNotEnd({effects}, id);
    return types_.arrow(types_.part(type, 0), types_.part(type, 1), effects);
  }

  /// Walks the parts of `id` with T(earlier) → W(later), and gives the T of all.
  template <typename Visit>
  Reads inOrder(ExprId id, Context context, Demand rule, Visit visit) {
    const auto parts = decl_.children(id);
    Reads waits = kNone;
    for (std::uint32_t index = 0; index < parts.size(); ++index) {
      const Result part = walk(parts[index], context);
      if (index + 1 < parts.size()) context = under(context, id, {part.waits, rule});
      waits = sets_.unite(waits, part.waits);
      visit(index, part);
    }
    return waits;
  }

  Result sequence(ExprId id, const Context& context) {
    Result last;
    const Reads waits = inOrder(id, context, Demand::SequenceOrder,
                                [&](std::uint32_t, const Result& part) { last = part; });
    return {last.type, last.reads, waits};
  }

  Result operation(ExprId id, const Context& context) {
    Result whole;
    whole.waits =
        inOrder(id, context, Demand::OperandOrder, [&](std::uint32_t, const Result& part) {
          whole.reads = sets_.unite(whole.reads, sets_.all(part.reads));
        });
    return whole;
  }

  Result tuple(ExprId id, const Context& context) {
    Result whole;
    std::vector<TypeId> components;
    whole.waits =
        inOrder(id, context, Demand::OperandOrder, [&](std::uint32_t index, const Result& part) {
          components.push_back(part.type);
          whole.reads = sets_.unite(whole.reads, sets_.place(Label::component(index), part.reads));
        });
    whole.type = types_.data(components);
    return whole;
  }

  /// `[A, B]` and `A :: B`.
  Result list(ExprId id, const Context& context) {
    Result whole{types_.fresh(typing_.exprs[id])};
    Reads elements = kNone;
    whole.waits =
        inOrder(id, context, Demand::OperandOrder, [&](std::uint32_t index, const Result& part) {
          const bool isTail = index == 1 && decl_.exprs[id].op == Operator::Cons;
          types_.convert(part.type, isTail ? whole.type : types_.part(whole.type, 0),
                         siteOf(decl_.children(id)[index]));
          Reads& reads = isTail ? whole.reads : elements;
          reads = sets_.unite(reads, part.reads);
        });
    whole.reads = sets_.unite(whole.reads, sets_.place(Label::element(), elements));
    return whole;
  }

  /// Makes `part`, the value of `value`, a field or the payload of `whole`.
  void setMember(Result& whole, UseId use, ExprId value, const Result& part) {
    const MemberRef member = typing_.members[use];
    if (member.definition == nullptr) return;
    types_.convert(part.type, types_.member(whole.type, member, typing_.exprs[value]),
                   siteOf(value));
    whole.reads = sets_.unite(whole.reads, asMember(types_, part.reads, member));
  }

  Result construct(ExprId id, const Context& context) {
    const UseId use = decl_.exprs[id].use;
    const MemberRef member = typing_.members[use];
    if (decl_.children(id).empty() && member.definition != nullptr && member.member().type) {
      return constructorAsFunction(typing_.exprs[id], member);
    }
    Result whole{types_.fresh(typing_.exprs[id])};
    whole.waits =
        inOrder(id, context, Demand::OperandOrder, [&](std::uint32_t, const Result& part) {
          setMember(whole, use, decl_.children(id)[0], part);
        });
    return whole;
  }

  Result constructorAsFunction(ShapeId shape, MemberRef member) {
    const TypeId result = types_.fresh(types_.shapes().part(shape, 1));
    const NodeId effects = solver_.node();
    sets_.fill(asMember(types_, sets_.input(Atom::Kind::Argument), member), effects,
               {Item::Kind::Returns});
    return {types_.arrow(types_.member(result, member, types_.shapes().part(shape, 0)), result,
                         effects)};
  }

  /// `{a = A}` and `{R with a = A}`.
  Result record(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const auto fields = decl_.linked(decl_.exprs[id].fields);
    const std::size_t first = parts.size() - fields.size();
    Result whole{types_.fresh(typing_.exprs[id])};
    whole.waits =
        inOrder(id, context, Demand::OperandOrder, [&](std::uint32_t index, const Result& part) {
          if (index >= first) return setMember(whole, fields[index - first], parts[index], part);
          // With an unknown field, the result need not have the type of what is updated.
          const TypeDefinition* definition = typing_.members[fields[0]].definition;
          if (definition == nullptr) return;
          types_.convert(part.type, whole.type, siteOf(parts[0]));
          whole.reads = otherFields(part.reads, *definition, fields);
        });
    return whole;
  }

  Reads otherFields(Reads record, const TypeDefinition& definition, std::span<const UseId> fields) {
    const std::size_t width = definition.members.size();
    if (record == kNone || width > kWidestRecordCopied) return record;
    fieldsCopied_ += width;
    if (fieldsCopied_ > kMostFieldsCopied) return record;
    std::vector<bool> isReplaced(width);
    for (const UseId use : fields) {
      if (typing_.members[use].definition == &definition)
        isReplaced[typing_.members[use].index] = true;
    }
    Reads kept = kNone;
    for (MemberRef member{&definition, 0}; member.index < isReplaced.size(); ++member.index) {
      if (!isReplaced[member.index])
        kept = sets_.unite(kept, asMember(types_, memberOf(types_, record, member), member));
    }
    return kept;
  }

  Result field(ExprId id, const Context& context) {
    const Result record = walk(decl_.children(id)[0], context);
    const MemberRef member = typing_.members[decl_.exprs[id].use];
    if (member.definition == nullptr) return {types_.fresh(typing_.exprs[id]), kNone, record.waits};
    return {types_.member(record.type, member, typing_.exprs[id]),
            sets_.after(memberOf(types_, record.reads, member), stepAt(id, Step::Kind::Part)),
            record.waits};
  }

  // Cells.

  Result deref(ExprId id, const Context& context) {
    const ExprId operand = decl_.children(id)[0];
    const Result cell = walk(operand, context);
    const auto [level, trail] = access(id, typing_.exprs[operand], Step::Kind::Read);
    const Reads which = solver_.isWeakened(Demand::ReadCell) ? kNone : cell.reads;
    return {types_.part(cell.type, 0), sets_.unite(read(context, id, level, trail), which),
            cell.waits};
  }

  Result assign(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Result cell = walk(parts[0], context);
    const Result content = walk(parts[1], under(context, id, {cell.waits, Demand::AssignOrder}));
    types_.convert(content.type, types_.part(cell.type, 0), siteOf(parts[1]));
    const Reads waits = sets_.unite(cell.waits, content.waits);
    const auto [level, trail] = access(id, typing_.exprs[parts[0]], Step::Kind::Write);
    write(under(context, id, {waits, Demand::WriteOrder}), id, level, trail,
          {{sets_.all(content.reads), Demand::AssignContent}, {cell.reads, Demand::AssignCell}});
    return {.waits = waits};
  }

  Result allocate(ExprId id, const Context& context) {
    const ExprId value = decl_.children(id)[0];
    const Result content = walk(value, context);
    const TypeId cell = types_.fresh(typing_.exprs[id]);
    types_.convert(content.type, types_.part(cell, 0), siteOf(value));
    // A function in a cell can come to call itself.
    types_.makeEndless(types_.part(cell, 0), stepAt(id, Step::Kind::Endless));
    const auto [level, trail] = access(id, typing_.exprs[id], Step::Kind::Write);
    write(under(context, id, {content.waits, Demand::WriteOrder}), id, level, trail,
          {{sets_.all(content.reads), Demand::RefContent}});
    return {cell, kNone, content.waits};
  }

  // Tests.

  /// One of several expressions that give `whole` its value.
  void alternative(Result& whole, ExprId id, const Context& context) {
    const Result part = walk(id, context);
    types_.convert(part.type, whole.type, siteOf(id));
    whole.reads = sets_.unite(whole.reads, part.reads);
    whole.waits = sets_.unite(whole.waits, part.waits);
  }

  Result annotated(ExprId id, const Context& context) {
    Result whole{types_.written(typing_, decl_.exprs[id].type, false)};
    alternative(whole, decl_.children(id)[0], context);
    return whole;
  }

  /// `if`, `&&` and `||`.
  Result conditional(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Result condition = walk(parts[0], context);
    const Context inside = under(under(context, id, {condition.waits, Demand::TestOrder}), id,
                                 {condition.reads, Demand::IfCondition});
    Result whole{types_.fresh(typing_.exprs[id]), kNone, condition.waits};
    for (const ExprId branch : parts.subspan(1)) alternative(whole, branch, inside);
    concludeTest(context, id, condition.reads, whole);
    return whole;
  }

  Result match(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Result subject = walk(parts[0], context);
    Reads seen = kNone;
    for (const ExprId arm : parts.subspan(1)) {
      seen = sets_.unite(
          seen, names_.bind(decl_.exprs[arm].pattern, subject.type, subject.reads, parts[0]));
    }
    if (parts.size() == 2) seen = kNone;
    const Context inside = under(under(context, id, {subject.waits, Demand::TestOrder}), id,
                                 {seen, Demand::MatchSubject});
    Result whole{types_.fresh(typing_.exprs[id]), kNone, subject.waits};
    for (const ExprId arm : parts.subspan(1)) alternative(whole, decl_.children(arm)[0], inside);
    concludeTest(context, id, seen, whole);
    return whole;
  }

  Result loop(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    // Each round comes after the one before, so the guard is filled in once both parts are known.
    const NodeId guard = solver_.node();
    Context inside = context;
    inside.guard = sets_.extend(context.guard, sets_.of(guard, true));
    const Result condition = walk(parts[0], inside);
    Result whole{.waits = sets_.unite(condition.waits, walk(parts[1], inside).waits)};
    sets_.fill(guarding(id, {condition.reads, Demand::WhileCondition}), guard, {});
    sets_.fill(guarding(id, {whole.waits, Demand::WhileBody}), guard, {});
    mayNotEnd(context, id);
    concludeTest(context, id, condition.reads, whole);
    return whole;
  }

  Result allowed(ExprId id, const Context& context) {
    const auto branches = decl_.children(id);
    const Reads position =
        read(context, id, Atom::Kind::Position, stepAt(id, Step::Kind::Position));
    const Context inside = under(context, id, {position, Demand::AllowedPosition});
    Context granted = inside;
    granted.tested = lattice().unite(inside.tested, permittedBy(decl_.exprs[id].policy));
    Result whole{types_.fresh(typing_.exprs[id])};
    alternative(whole, branches[0], granted);
    if (branches.size() > 1) alternative(whole, branches[1], inside);
    concludeTest(context, id, position, whole);
    return whole;
  }

  // Functions.

  /// Walks the body of a function or thread, into a node of its own.
  std::pair<Result, NodeId> enclosed(ExprId body, PolicyId inForce) {
    const NodeId effects = solver_.node();
    const Result result = walk(body, {.effects = effects, .inForce = inForce});
    sets_.fill(result.waits, effects, {Item::Kind::Wait});
    return {result, effects};
  }

  TypeId parameter(ExprId fun) {
    const PatternId pattern = decl_.exprs[fun].pattern;
    const TypeId type = parameterType(types_, typing_, pattern);
    names_.function = fun;
    names_.bind(pattern, type, sets_.input(Atom::Kind::Argument), fun);
    return type;
  }

  /// `fun a b -> M`. The last parameter is the body's Argument, and the others are in its Closure.
  Function function(ExprId id, PatternId self = kNone) {
    const ExprId around = names_.function;
    std::vector<std::pair<ExprId, TypeId>> earlier;
    environment_.enter();
    for (; decl_.exprs[decl_.children(id)[0]].kind == ExprKind::Fun; id = decl_.children(id)[0]) {
      earlier.emplace_back(id, parameter(id));
    }
    Function whole = lastStage(id, self);
    for (auto stage = earlier.rbegin(); stage != earlier.rend(); ++stage) {
      note(std::exchange(id, stage->first), {whole.type});
      whole.type = types_.arrow(stage->second, whole.type, capturing(id, whole.captured));
    }
    std::erase_if(whole.captured,
                  [&](PatternId name) { return environment_.isBoundWithin(name, 1); });
    environment_.leave();
    names_.function = around;
    return whole;
  }

  Function lastStage(ExprId fun, PatternId self) {
    environment_.enter();
    const TypeId given = parameter(fun);
    const NodeId itself = self == kNone ? kNone : solver_.node();
    if (self != kNone) environment_.bind(self, sets_.of(itself));
    const auto [result, effects] =
        enclosed(decl_.children(fun)[0], fun == boundary_ ? required() : kNoPolicy);
    sets_.fill(result.reads, effects, {Item::Kind::Returns});
    if (self != kNone) {
      std::vector<PatternId> outer = environment_.capturedSoFar();
      std::erase_if(outer, [&](PatternId name) { return environment_.isBoundWithin(name, 2); });
      sets_.fill(environment_.closureOf(outer), itself, {});
    }
    return {types_.arrow(given, result.type, fun == boundary_ ? pastBoundary(effects) : effects),
            environment_.leave()};
  }

  /// All that an earlier stage does: it adds its parameter to the closure, if the body uses that.
  NodeId capturing(ExprId fun, const std::vector<PatternId>& captured) {
    std::vector<PatternId> names;
    names_.collectNames(decl_.exprs[fun].pattern, names);
    std::erase_if(names, [&](PatternId name) {
      return !std::binary_search(captured.begin(), captured.end(), name);
    });
    const NodeId effects = solver_.node();
    const Reads before = sets_.input(Atom::Kind::Closure);
    sets_.fill(sets_.unite(before, environment_.closureOf(names)), effects, {Item::Kind::Returns});
    return effects;
  }

  Result closure(ExprId id) {
    const Function made = function(id);
    return {made.type, environment_.closureOf(made.captured)};
  }

  TypeId recursive(PatternId name, ExprId fun) {
    const TypeId self = recursiveType(types_, typing_, fun);
    names_.bind(name, self, kNone, fun);
    Function made = function(fun, name);
    types_.convert(made.type, self, siteOf(fun));
    note(fun, {made.type});
    names_.bindFunction(name, self, std::move(made.captured));
    return self;
  }

  /// Gives the T of the value.
  Reads bindValue(ExprId let, const Context& context) {
    const PatternId pattern = decl_.exprs[let].pattern;
    const ExprId id = decl_.children(let)[0];
    if (decl_.exprs[let].kind == ExprKind::LetRec) {
      recursive(pattern, id);
    } else if (decl_.exprs[id].kind == ExprKind::Fun &&
               decl_.patterns[pattern].kind == Pattern::Kind::Name) {
      Function made = function(id);
      note(id, {made.type});
      names_.bindFunction(pattern, made.type, std::move(made.captured));
    } else {
      const Result value = walk(id, context);
      names_.bind(pattern, value.type, value.reads, id);
      return value.waits;
    }
    return kNone;
  }

  Result let(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    Reads waits = kNone;
    if (firstComputation(decl_, parts[0]) == kNone) {
      names_.generalise(decl_.exprs[id].pattern, [&] { bindValue(id, context); });
    } else {
      waits = bindValue(id, context);
    }
    const Result body = walk(parts[1], under(context, id, {waits, Demand::LetOrder}));
    return {body.type, body.reads, sets_.unite(waits, body.waits)};
  }

  Result apply(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Result callee = walk(parts[0], context);
    const Result argument = walk(parts[1], under(context, id, {callee.waits, Demand::ApplyOrder}));
    types_.convert(argument.type, types_.part(callee.type, 0), siteOf(parts[1]));
    const Reads before = sets_.unite(callee.waits, argument.waits);
    const Inputs inputs{sets_.after(argument.reads, stepAt(id, Step::Kind::Passed)), callee.reads};
    Result whole =
        call(id, under(context, id, {before, Demand::CallOrder}), types_[callee.type].node, inputs);
    whole.type = types_.part(callee.type, 1);
    whole.waits = sets_.unite(before, whole.waits);
    return whole;
  }

  /// Puts `inputs` into the function's summary. The call is a test of which function it is.
  Result call(ExprId id, const Context& context, NodeId body, Inputs inputs) {
    const bool isKnown = body == kNone || solver_.isComplete(body);
    Transfer call{.isAtomic = context.isAtomic,
                  .number = isKnown ? kNoCall : callNumber(names_.earlierUses(id)),
                  .inputs = inputs,
                  .inForce = context.inForce,
                  .tested = context.tested,
                  .site = siteOf(id),
                  .step = stepAt(id, Step::Kind::Call)};
    const auto as = [&](Transfer::Kind kind) -> const Transfer& {
      call.kind = kind;
      return call;
    };
    const bool isFlat = !mayHaveParts(types_.shapes(), typing_.exprs[id]);
    Result whole{.reads = sets_.outputOf(body, as(Transfer::Kind::Result), isFlat)};
    if (!context.isAtomic) whole.waits = sets_.outputOf(body, as(Transfer::Kind::Waits), true);
    const Reads which = sets_.own(inputs.closure);
    concludeTest(context, id, which, whole);
    if (!solver_.mayHoldOtherThan(body, Item::Kind::Returns)) return whole;
    // The test says all that there is to say of `which`, and says it at the call.
    if (which != kNone) call.inputs.closure = sets_.withoutOwn(inputs.closure);
    solver_.connect(body, context.effects, as(Transfer::Kind::Call));
    if (context.isAtomic)
      solver_.connect(body, types_.scope().obligations, as(Transfer::Kind::MustEnd));
    demandOfCall(context, body, call);
    call.takesBlame = true;
    demandOfCall(under({context.effects}, id, {which, Demand::ApplyFunction}), body, call);
    return whole;
  }

  // Policies and threads.

  Result flow(ExprId id, Context context) {
    const PolicyExprId policy = decl_.exprs[id].policy;
    if (const PolicyId pairs = typing_.names->policy(policy); pairs != kNone) {
      solver_.add(context.effects,
                  {.kind = Item::Kind::Declares,
                   .pairs = pairs,
                   .tested = context.tested,
                   .site = siteOf(id)},
                  {stepAt(id, Step::Kind::Flow)});
    }
    const auto idle = analysis_.options.idleFlows;
    if (!std::binary_search(idle.begin(), idle.end(), typing_.firstSite + id)) {
      context.inForce = lattice().unite(context.inForce, permittedBy(policy));
    }
    return walk(decl_.children(id)[0], context);
  }

  Result atomic(ExprId id, Context context) {
    context.isAtomic = true;
    return walk(decl_.children(id)[0], context);
  }

  /// The body is a closure that is called at once, in a thread of its own.
  Result spawn(ExprId id, const Context& context) {
    const Expr& expr = decl_.exprs[id];
    const Elsewhere there = destination(expr.use, expr.level);
    environment_.enter();
    const NodeId body = enclosed(decl_.children(id)[0], kNoPolicy).second;
    const Reads sent = environment_.closureOf(environment_.leave());
    if (analysis_.options.keepsDetails) member_.details.effects[id] = body;
    const Trail trail = stepAt(id, Step::Kind::Spawn);
    solver_.add(context.effects,
                {.kind = Item::Kind::Migrates, .elsewhere = {kPublic, there.domain}},
                {kNone, trail});
    solver_.connect(body, context.effects,
                    {.kind = Transfer::Kind::Call,
                     .inputs = {.closure = sent},
                     .elsewhere = there,
                     .spawnSite = siteOf(id),
                     .spawnStep = trail});
    const Reads code = solver_.isWeakened(Demand::SpawnCode)
                           ? kNone
                           : sets_.all(sets_.partOf(sent, Label::code()));
    const Context inside = under(context, id, {code, Demand::SpawnCode});
    const bool hasBrokenLevel = expr.level != kNone && typing_.names->level(expr.level) == kNone;
    if (!hasBrokenLevel && !solver_.isWeakened(Demand::SpawnLevel)) {
      write(inside, id, Atom::level(there.position), trail);
    }
    if (!solver_.isWeakened(Demand::SpawnBody)) demandOfCall(inside, body, {});
    mayNotEnd(context, id);
    Result whole;
    concludeTest(context, id, code, whole);
    return whole;
  }

  // Declarations.

  [[nodiscard]] PolicyId required() const {
    return decl_.policy == kNone ? kNoPolicy : permittedBy(decl_.policy);
  }

  /// What is illegal whatever the arguments and the position is the def's own error.
  NodeId pastBoundary(NodeId effects) {
    solver_.connect(effects, analysis_.findings, {Transfer::Kind::Findings});
    const NodeId left = solver_.node();
    solver_.connect(effects, left, {Transfer::Kind::Unsettled});
    if (const PolicyId pairs = typing_.names->policy(decl_.policy); pairs != kNone) {
      solver_.add(left, {.kind = Item::Kind::Requires, .pairs = pairs},
                  {stepAt(decl_.body, Step::Kind::Requires)});
    }
    return left;
  }

  TypeId def() {
    for (ExprId id = decl_.body;; id = decl_.children(id)[0]) {
      if (decl_.exprs[id].kind == ExprKind::Fun) {
        boundary_ = id;
      } else if (decl_.exprs[id].kind != ExprKind::Annotated) {
        break;
      }
    }
    const TypeId type = walk(decl_.body, {}).type;
    if (boundary_ != kNone || decl_.policy == kNone ||
        types_[type].kind != EffectType::Kind::Arrow) {
      return type;
    }
    // `def g requires F = f` is judged as `def g x requires F = f x`.
    const NodeId call = solver_.derive(
        types_[type].node,
        {.kind = Transfer::Kind::Wrap, .inForce = required(), .site = siteOf(decl_.body)});
    return types_.arrow(types_.part(type, 0), types_.part(type, 1), pastBoundary(call));
  }

  TypeId thread() {
    const auto [result, body] = enclosed(decl_.body, kNoPolicy);
    Elsewhere start = destination(decl_.domain, decl_.level);
    start.origin = kThreadStart;
    member_.body = body;
    member_.started = solver_.derive(body, {.kind = Transfer::Kind::Call, .elsewhere = start});
    solver_.connect(member_.started, analysis_.findings, {Transfer::Kind::Findings});
    return result.type;
  }

  // From a construct to its rule.

  Result walk(ExprId id, const Context& context) {
    Context own = context;
    const ExprKind kind = decl_.exprs[id].kind;
    if (analysis_.options.keepsDetails && analysis_.options.keepsEffectsOfParts &&
        (kind == ExprKind::Apply || kind == ExprKind::Flow || kind == ExprKind::Allowed)) {
      own.effects = member_.details.effects[id] = solver_.node();
      own.tested = kNoPolicy;
      solver_.connect(own.effects, context.effects,
                      {.kind = Transfer::Kind::Wrap, .tested = context.tested});
    }
    Result result = ruleFor(id, own);
    result.reads = fitted(types_, result.reads, typing_.exprs[id]);
    if (own.effects != context.effects) sets_.fill(result.waits, own.effects, {Item::Kind::Wait});
    note(id, result);
    return result;
  }

  void note(ExprId id, const Result& result) {
    if (!analysis_.options.keepsDetails) return;
    member_.details.exprs[id] = result.type;
    member_.details.exprValues[id] = {result.reads, names_.function};
  }

  Result ruleFor(ExprId id, const Context& context) {
    const Expr& expr = decl_.exprs[id];
    switch (expr.kind) {
      case ExprKind::Unit:
      case ExprKind::Bool:
      case ExprKind::Int:
      case ExprKind::String: return {};
      case ExprKind::Local:
      case ExprKind::Global: return name(id, context);
      case ExprKind::Annotated: return annotated(id, context);
      case ExprKind::Deref: return deref(id, context);
      case ExprKind::Ref: return allocate(id, context);
      case ExprKind::Assign: return assign(id, context);
      case ExprKind::Unary: return operation(id, context);
      case ExprKind::Binary:
        if (expr.op == Operator::And || expr.op == Operator::Or) return conditional(id, context);
        return expr.op == Operator::Cons ? list(id, context) : operation(id, context);
      case ExprKind::Tuple: return tuple(id, context);
      case ExprKind::List: return list(id, context);
      case ExprKind::Construct: return construct(id, context);
      case ExprKind::Record:
      case ExprKind::Update: return record(id, context);
      case ExprKind::Field: return field(id, context);
      case ExprKind::Sequence: return sequence(id, context);
      case ExprKind::Apply: return apply(id, context);
      case ExprKind::Fun: return closure(id);
      case ExprKind::Let:
      case ExprKind::LetRec: return let(id, context);
      case ExprKind::Match: return match(id, context);
      case ExprKind::If: return conditional(id, context);
      case ExprKind::Allowed: return allowed(id, context);
      case ExprKind::Flow: return flow(id, context);
      case ExprKind::Atomic: return atomic(id, context);
      case ExprKind::Spawn: return spawn(id, context);
      case ExprKind::While: return loop(id, context);
      case ExprKind::Arm:  // `match` walks its arms.
      case ExprKind::Error: break;
    }
    throw std::logic_error("a declaration with a syntax error reached the flow rules");
  }

  ExprId boundary_ = kNone;  ///< The last of the `fun`s that a def starts with.
  std::size_t fieldsCopied_ = 0;
};

}  // namespace

TypeId applyRules(Analysis& analysis, std::size_t member) {
  return FlowRules(analysis, member).declaration();
}

TypeId applyRulesToFragment(Analysis& analysis, const Fragment& fragment,
                            const Analysis::FreeNames& free) {
  return FlowRules(analysis, 0, &free).fragment(fragment);
}

}  // namespace dsec
