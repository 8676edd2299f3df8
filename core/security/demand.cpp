#include "core/security/demand.h"

namespace dsec {

std::string_view nameOf(LeakKind kind) {
  switch (kind) {
    case LeakKind::Direct: return "direct";
    case LeakKind::Control: return "control";
    case LeakKind::Termination: return "termination";
    case LeakKind::Position: return "position";
    case LeakKind::Migration: break;
  }
  return "migration";
}

LeakKind kindOf(Demand demand) {
  switch (demand) {
    case Demand::AssignCell:
    case Demand::AssignContent:
    case Demand::RefContent:
    case Demand::ReadCell: return LeakKind::Direct;
    case Demand::IfCondition:
    case Demand::MatchSubject:
    case Demand::WhileCondition:
    case Demand::ApplyFunction:
    case Demand::BoundArgument:
    case Demand::BoundClosure:
    case Demand::SpawnCode:
    case Demand::TestResult: return LeakKind::Control;
    case Demand::AllowedPosition:
    case Demand::BoundPosition: return LeakKind::Position;
    case Demand::SpawnLevel:
    case Demand::SpawnBody: return LeakKind::Migration;
    case Demand::None:
    case Demand::TestTime:
    case Demand::AssignOrder:
    case Demand::WriteOrder:
    case Demand::SequenceOrder:
    case Demand::OperandOrder:
    case Demand::LetOrder:
    case Demand::TestOrder:
    case Demand::ApplyOrder:
    case Demand::CallOrder:
    case Demand::WhileBody:
    case Demand::AtomicEnds: break;
  }
  return LeakKind::Termination;
}

}  // namespace dsec
