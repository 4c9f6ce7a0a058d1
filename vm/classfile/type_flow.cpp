#include "vm/classfile/type_flow.h"

#include <mutex>

#include "vm/classfile/flow_analysis.h"

namespace newvm {

struct TypeFlow::Analysis {
  Analysis(const ClassFile& file, const MemberInfo& method) : flow(file, method) { flow.solve(); }

  FlowAnalysis flow;
  std::mutex mutex;  // replaying a block adds to the trees of locals
};

TypeFlow::TypeFlow(const ClassFile& file, const MemberInfo& method)
    : analysis_(std::make_unique<Analysis>(file, method)) {}

TypeFlow::~TypeFlow() = default;

bool TypeFlow::is_reachable(int bci) const { return analysis_->flow.is_reachable(bci); }

FrameTypes TypeFlow::before(int bci) const {
  const std::lock_guard lock(analysis_->mutex);
  FlowAnalysis& flow = analysis_->flow;
  const FlowFrame frame = flow.frame_before(bci);
  const auto slot = [](FlowType type) { return SlotType{type.kind(), type.detail()}; };
  FrameTypes types;
  types.locals.reserve(flow.code().max_locals);
  for (int i = 0; i < flow.code().max_locals; i++) types.locals.push_back(slot(flow.local(frame, i)));
  for (const FlowType type : frame.stack) types.stack.push_back(slot(type));
  return types;
}

}  // namespace newvm
