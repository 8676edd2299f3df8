#include "core/security/demand.h"

namespace dsec {

std::string_view nameOf(LeakKind kind) {
  switch (kind) {
    case LeakKind::Direct: return "direct";
    case LeakKind::Control: return "control";
    case LeakKind::Binding: return "binding";
    case LeakKind::Termination: return "termination";
    case LeakKind::Position: return "position";
    default: return "migration";
  }
}

LeakKind kindOf(Demand demand) {
  switch (demand) {
    case Demand::AssignCell:
    case Demand::AssignContent:
    case Demand::RefContent: return LeakKind::Direct;
    case Demand::IfCondition:
    case Demand::WhileCondition: return LeakKind::Control;
    case Demand::LetBinding:
    case Demand::MatchSubject:
    case Demand::ApplyFunction:
    case Demand::ApplyArgument: return LeakKind::Binding;
    case Demand::AllowedPosition:
    case Demand::BoundPosition: return LeakKind::Position;
    default: return LeakKind::Termination;
  }
}

}  // namespace dsec
