#include "core/ir/lower.h"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/admission/admission.h"
#include "core/ir/free_names.h"
#include "core/ir/program_names.h"
#include "core/ir/whole_calls.h"
#include "core/syntax/steps.h"

namespace dsec::ir {
namespace {

/// Numbers the declarations that code refers to.
class ProgramBuilder {
 public:
  ProgramBuilder(const Workspace& checked, FileId root, const std::optional<Symbol>& onlyThread)
      : workspace(checked) {
    const ProgramNames names(workspace, root);
    for (const FileId file : workspace.program(root)) {
      for (const DeclId id : workspace.source(file).declarations()) declare({file, id}, names);
    }
    if (onlyThread) {
      std::erase_if(program.threads,
                    [&](const Program::Thread& each) { return each.decl != onlyThread->owner; });
    }
  }

  /// Among the domains, the vars or the records. For a variant: that of its first constructor.
  [[nodiscard]] std::uint32_t numberOf(DeclRef decl) const { return numbers_.at(decl); }

  std::uint32_t numberOfDef(DeclRef def) {
    const auto [entry, isNew] = numbers_.try_emplace(def, program.defs.size());
    if (isNew) program.defs.push_back({def});
    return entry->second;
  }

  std::uint32_t numberOfString(const std::string& text) {
    const auto [entry, isNew] = strings_.try_emplace(text, program.strings.size());
    if (isNew) program.strings.push_back(text);
    return entry->second;
  }

  const Workspace& workspace;
  Program program;

 private:
  void declare(DeclRef ref, const ProgramNames& names) {
    const Symbol symbol{ref};
    switch (workspace.decl(ref).kind) {
      case DeclKind::Domain:
        numbers_.emplace(ref, program.domains.size());
        program.domains.push_back({names.of(symbol), ref, workspace.policyOf(symbol)});
        break;
      case DeclKind::Var:
        numbers_.emplace(ref, program.vars.size());
        program.vars.push_back({names.of(symbol), ref, workspace.levelOf(symbol).value()});
        break;
      case DeclKind::Thread:
        program.threads.push_back(
            {.name = names.of(symbol), .decl = ref, .level = workspace.levelOf(symbol).value()});
        break;
      case DeclKind::Type: declareType(ref); break;
      case DeclKind::Blank:
      case DeclKind::Import:
      case DeclKind::Principal:
      case DeclKind::Level:
      case DeclKind::Policy:
      case DeclKind::Def: break;
    }
  }

  void declareType(DeclRef ref) {
    const TypeDefinition* type = workspace.definitionOf(ref);
    if (type == nullptr) return;  // An alias.
    numbers_.emplace(ref, type->isRecord ? program.records.size() : program.constructors.size());
    if (type->isRecord) program.records.push_back({ref, {}});
    for (std::uint32_t index = 0; index < type->members.size(); ++index) {
      const TypeDefinition::Member& member = type->members[index];
      if (type->isRecord) {
        program.records.back().fields.push_back(member.name);
      } else {
        program.constructors.push_back({member.name, ref, index, member.type != nullptr});
      }
    }
  }

  std::map<DeclRef, std::uint32_t> numbers_;
  std::unordered_map<std::string, std::uint32_t> strings_;
};

/// Lowers the body of one def, var or thread.
class BodyLowering {
 public:
  BodyLowering(ProgramBuilder& builder, DeclRef ref, const Annotations* annotations)
      : builder_(builder),
        workspace_(builder.workspace),
        program_(builder.program),
        annotations_(annotations),
        ref_(ref),
        decl_(workspace_.decl(ref)) {}

  NodeId body() { return expression(decl_.body); }
  [[nodiscard]] std::uint32_t domainOfThread() const {
    return builder_.numberOf(ownerOf(decl_.domain));
  }

 private:
  struct Let {
    PatternId pattern = kNone;
    NodeId value = kNone;
  };

  // Each case is a call of its own, so that a level of nesting takes little of the stack.
  NodeId expression(ExprId id) {
    switch (decl_.exprs[id].kind) {
      case ExprKind::Unit: return literal(id, Form::Unit);
      case ExprKind::Bool: return literal(id, Form::Bool, decl_.exprs[id].value);
      case ExprKind::Int: return literal(id, Form::Int, decl_.exprs[id].value);
      case ExprKind::String: return string(id);
      case ExprKind::Local: return local(id);
      case ExprKind::Global: return global(id);
      case ExprKind::Annotated: return expression(decl_.children(id)[0]);
      case ExprKind::Tuple: return plain(id, Form::Tuple);
      case ExprKind::List: return plain(id, Form::List);
      case ExprKind::Deref: return plain(id, Form::Deref);
      case ExprKind::Ref: return plain(id, Form::Ref);
      case ExprKind::Assign: return plain(id, Form::Assign);
      case ExprKind::Unary: return plain(id, Form::Unary);
      case ExprKind::Apply: return plain(id, Form::Apply);
      case ExprKind::Flow: return plain(id, Form::Flow);
      case ExprKind::While: return plain(id, Form::While);
      case ExprKind::Sequence: return plain(id, Form::Sequence);
      case ExprKind::Atomic: return plain(id, Form::Atomic);
      case ExprKind::Binary: return binary(id);
      case ExprKind::Fun: return function(id, kNone);
      case ExprKind::Let:
      case ExprKind::LetRec: return let(id);
      case ExprKind::Match: return match(id);
      case ExprKind::If: return withElse(id, Form::If, 3);
      case ExprKind::Allowed: return withElse(id, Form::Allowed, 2);
      case ExprKind::Spawn: return spawn(id);
      case ExprKind::Construct: return construct(id);
      case ExprKind::Record: return withFields(id, Form::Record);
      case ExprKind::Update: return withFields(id, Form::Update);
      case ExprKind::Field: return field(id);
      case ExprKind::Arm:
      case ExprKind::Error: break;
    }
    throw std::logic_error("a declaration with a syntax error cannot be lowered");
  }

  /// Adds a node, which is then `newest`.
  NodeId add(ExprId id, Form form, std::vector<NodeId> parts = {}) {
    const Expr& expr = decl_.exprs[id];
    Node& node = program_.nodes.emplace_back();
    node.form = form;
    node.parts = std::move(parts);
    node.decl = ref_;
    node.expr = id;
    node.span = form == Form::Deref || form == Form::Assign ? expr.span : expr.head;
    return static_cast<std::uint32_t>(program_.nodes.size() - 1);
  }

  Node& newest() { return program_.nodes.back(); }

  /// Adds the node that does what the expression itself does, as opposed to its sugar.
  NodeId addConstruct(ExprId id, Form form, std::vector<NodeId> parts) {
    const Expr& expr = decl_.exprs[id];
    const NodeId added = add(id, form, std::move(parts));
    newest().isStep = takesStep(expr.kind);
    if (form == Form::Unary || form == Form::Binary) newest().op = expr.op;
    if (expr.level != kNone) newest().level = workspace_.levelOf(ref_, expr.level).value();
    if (expr.policy != kNone) newest().policy = workspace_.policyOf(ref_, expr.policy).value();
    return added;
  }

  std::vector<NodeId> children(ExprId id) {
    std::vector<NodeId> parts;
    for (const ExprId child : decl_.children(id)) parts.push_back(expression(child));
    return parts;
  }

  NodeId plain(ExprId id, Form form) { return addConstruct(id, form, children(id)); }

  NodeId withElse(ExprId id, Form form, std::size_t partCount) {
    std::vector<NodeId> parts = children(id);
    if (parts.size() < partCount) parts.push_back(literal(id, Form::Unit));
    return addConstruct(id, form, std::move(parts));
  }

  NodeId literal(ExprId id, Form form, std::int64_t number = 0) {
    const NodeId added = add(id, form);
    newest().number = number;
    return added;
  }

  NodeId string(ExprId id) {
    const NodeId added = add(id, Form::String);
    newest().target = numberOfString(decl_.exprs[id].value);
    return added;
  }

  NodeId binary(ExprId id) {
    const Operator op = decl_.exprs[id].op;
    if (op == Operator::Cons) return plain(id, Form::Cons);
    if (op != Operator::And && op != Operator::Or) return plain(id, Form::Binary);
    const bool isOr = op == Operator::Or;
    std::vector<NodeId> parts = children(id);
    parts.insert(isOr ? parts.begin() + 1 : parts.end(), literal(id, Form::Bool, isOr ? 1 : 0));
    return addConstruct(id, Form::If, std::move(parts));
  }

  NodeId spawn(ExprId id) {
    const NodeId added = plain(id, Form::Spawn);
    newest().target = builder_.numberOf(ownerOf(decl_.exprs[id].use));
    return added;
  }

  // Names.

  NodeId local(ExprId id) {
    const Name name = decl_.exprs[id].pattern;
    const NodeId added = add(id, Form::Local);
    newest().name = name;
    if (const auto let = lets_.find(name); let != lets_.end() && needsContext(id)) {
      newest().needsContext = true;
      newest().patterns = {pattern(let->second.pattern)};
      newest().parts = {let->second.value};
    }
    return added;
  }

  NodeId global(ExprId id) {
    const DeclRef owner = ownerOf(decl_.exprs[id].use);
    const bool isVar = workspace_.decl(owner).kind == DeclKind::Var;
    const NodeId added = add(id, isVar ? Form::Var : Form::Def);
    newest().target = isVar ? builder_.numberOf(owner) : builder_.numberOfDef(owner);
    newest().needsContext = !isVar && needsContext(id);
    return added;
  }

  NodeId function(ExprId id, Name self) {
    const NodeId added = plain(id, Form::Fun);
    newest().patterns = {pattern(decl_.exprs[id].pattern)};
    newest().name = self;
    return added;
  }

  NodeId let(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    const ExprId bound = decl_.children(id)[0];
    const NodeId value =
        expr.kind == ExprKind::LetRec ? function(bound, expr.pattern) : expression(bound);
    std::vector<Pattern> patterns{pattern(expr.pattern)};
    std::vector<Name> names;
    addBoundNames(patterns[0], names);
    for (const Name name : names) lets_[name] = {expr.pattern, value};
    const NodeId added = addConstruct(id, Form::Match, {value, expression(decl_.children(id)[1])});
    newest().patterns = std::move(patterns);
    return added;
  }

  NodeId match(ExprId id) {
    std::vector<NodeId> parts{expression(decl_.children(id)[0])};
    std::vector<Pattern> patterns;
    for (const ExprId arm : decl_.children(id).subspan(1)) {
      patterns.push_back(pattern(decl_.exprs[arm].pattern));
      parts.push_back(expression(decl_.children(arm)[0]));
    }
    const NodeId added = addConstruct(id, Form::Match, std::move(parts));
    newest().patterns = std::move(patterns);
    return added;
  }

  // Records and variants.

  NodeId construct(ExprId id) {
    const std::uint32_t constructor = numberOfConstructor(decl_.exprs[id].use);
    std::vector<NodeId> payload = children(id);
    const bool isFunction = payload.empty() && program_.constructors[constructor].hasPayload;
    // Beyond the declaration's own patterns, so that it is no other name.
    const auto parameter = static_cast<Name>(decl_.patterns.size() + id);
    if (isFunction) {
      payload.push_back(add(id, Form::Local));
      newest().name = parameter;
    }
    const NodeId value = addConstruct(id, Form::Construct, std::move(payload));
    newest().target = constructor;
    if (!isFunction) return value;
    const NodeId function = add(id, Form::Fun, {value});
    newest().patterns = {{.kind = Pattern::Kind::Name, .name = parameter}};
    return function;
  }

  NodeId withFields(ExprId id, Form form) {
    const NodeId added = plain(id, form);
    newest().target = placeFields(decl_.linked(decl_.exprs[id].fields), newest().slots);
    return added;
  }

  NodeId field(ExprId id) {
    const NodeId added = plain(id, Form::Field);
    newest().target = placeFields({&decl_.exprs[id].use, 1}, newest().slots);
    return added;
  }

  /// Appends the slot of each field, and returns the number of their record.
  std::uint32_t placeFields(std::span<const UseId> fields,
                            std::vector<std::uint32_t>& slots) const {
    for (const UseId use : fields) slots.push_back(symbolOf(use).index - 1);
    return builder_.numberOf(ownerOf(fields.front()));
  }

  [[nodiscard]] std::uint32_t numberOfConstructor(UseId use) const {
    const Symbol constructor = symbolOf(use);
    return builder_.numberOf(constructor.owner) + constructor.index - 1;
  }

  // Patterns.

  Pattern pattern(PatternId id) {
    using Written = dsec::Pattern::Kind;
    const dsec::Pattern& written = decl_.patterns[id];
    Pattern result;
    for (const PatternId part : decl_.linked(written.parts)) result.parts.push_back(pattern(part));
    switch (written.kind) {
      case Written::Wildcard:
      case Written::Unit: break;
      case Written::Annotated: return std::move(result.parts[0]);
      case Written::Name:
        result.kind = Pattern::Kind::Name;
        result.name = id;
        break;
      case Written::Bool:
      case Written::Int:
        result.kind = written.kind == Written::Bool ? Pattern::Kind::Bool : Pattern::Kind::Int;
        result.number = written.value;
        break;
      case Written::String:
        result.kind = Pattern::Kind::String;
        result.target = numberOfString(written.value);
        break;
      case Written::Tuple: result.kind = Pattern::Kind::Tuple; break;
      case Written::List: result.kind = Pattern::Kind::List; break;
      case Written::Cons: result.kind = Pattern::Kind::Cons; break;
      case Written::Constructor:
        result.kind = Pattern::Kind::Constructor;
        result.target = numberOfConstructor(written.use);
        break;
      case Written::Record:
        result.kind = Pattern::Kind::Record;
        result.target = placeFields(decl_.linked(written.fields), result.slots);
        break;
      case Written::Error: throw std::logic_error("a broken pattern cannot be lowered");
    }
    return result;
  }

  [[nodiscard]] Symbol symbolOf(UseId use) const { return workspace_.resolve(ref_, use).value(); }
  [[nodiscard]] DeclRef ownerOf(UseId use) const { return symbolOf(use).owner; }
  [[nodiscard]] bool needsContext(ExprId name) const {
    return annotations_ != nullptr && annotations_->needsContext(ref_, name);
  }
  std::uint32_t numberOfString(std::int64_t index) {
    return builder_.numberOfString(decl_.strings[static_cast<std::size_t>(index)]);
  }

  ProgramBuilder& builder_;
  const Workspace& workspace_;
  Program& program_;
  const Annotations* annotations_;
  DeclRef ref_;
  const Decl& decl_;
  std::unordered_map<Name, Let> lets_;
};

Program lowerWith(const Workspace& workspace, FileId root, std::optional<Symbol> soleThread,
                  const Annotations* annotations) {
  ProgramBuilder builder(workspace, root, soleThread);
  Program& program = builder.program;
  for (Program::Thread& thread : program.threads) {
    BodyLowering lowering(builder, thread.decl, annotations);
    thread.domain = lowering.domainOfThread();
    thread.body = lowering.body();
  }
  for (Program::Var& var : program.vars) {
    var.initial = BodyLowering(builder, var.decl, annotations).body();
  }
  // The list grows as defs mention others.
  for (std::uint32_t next = 0; next < program.defs.size(); ++next) {
    const NodeId body = BodyLowering(builder, program.defs[next].decl, annotations).body();
    program.defs[next].body = body;
  }
  markWholeCalls(program);
  return std::move(program);
}

}  // namespace

Program lower(const Workspace& workspace, FileId root, std::optional<Symbol> thread,
              std::unique_ptr<Annotations>& annotations) {
  try {
    return lowerWith(workspace, root, thread, annotations.get());
  } catch (const std::length_error&) {
    annotations.reset();
    return lowerWith(workspace, root, thread, nullptr);
  }
}

}  // namespace dsec::ir
