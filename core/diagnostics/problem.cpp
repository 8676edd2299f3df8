#include "core/diagnostics/problem.h"

namespace dsec {

bool startsBefore(const Problem& left, const Problem& right) {
  return left.diagnostic.location.range.start < right.diagnostic.location.range.start;
}

bool canBeWitnessed(const Problem& problem) {
  return std::holds_alternative<Problem::Leak>(problem.facts) ||
         problem.diagnostic.code == DiagnosticCode::UnconfinedFlow;
}

std::vector<DeclRef> declarationsIn(const Problem::Facts& facts) {
  std::vector<DeclRef> refs;
  if (const auto* leak = std::get_if<Problem::Leak>(&facts)) {
    for (const Place& place :
         {leak->readAt, leak->readName, leak->writeAt, leak->delayAt, leak->idleFlow}) {
      if (place.expr != kNone) refs.push_back(place.decl);
    }
    for (const std::optional<Symbol>& symbol : {leak->readVar, leak->writtenVar, leak->domain}) {
      if (symbol) refs.push_back(symbol->owner);
    }
  }
  if (const auto* unconfined = std::get_if<Problem::Unconfined>(&facts)) {
    if (unconfined->flowAt.expr != kNone) refs.push_back(unconfined->flowAt.decl);
    refs.push_back(unconfined->domain.owner);
  }
  return refs;
}

}  // namespace dsec
