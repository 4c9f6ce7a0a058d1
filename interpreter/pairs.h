// Instructions that often follow one another. Each pair has a handler that does the first and goes straight on to the
// second, which saves an indirect jump: that costs more than most instructions do. HotSpot's interpreter has a few
// such pairs too, under the same flag, RewriteFrequentPairs.
//
// A pair makes the interpreter larger and slower to compile, so it must pay. These were counted in 40 programs, javac
// among them: each saves 1 jump in 2,000 on average, or 1 in 100 in some program. The first of a pair must be a step.
#pragma once

// clang-format off
#define NEWVM_PAIRS(X) \
  X(kMove, kMove) X(kMove, kMoveTwo) X(kMove, kConstant) X(kMove, kIaddConstant) X(kMove, kIntGetField) \
  X(kMove, kReferenceGetField) X(kMove, kConstruct) X(kMove, kInvokeStatic) X(kMove, kInvokeDirect) \
  X(kMove, kInvokeVirtual) X(kMove, kInvokeInterface) X(kMove, kReturn) \
  X(kMoveTwo, kConstant) X(kMoveTwo, kIaddConstant) X(kMoveTwo, kInvokeStatic) X(kMoveTwo, kInvokeDirect) \
  X(kMoveTwo, kInvokeVirtual) X(kMoveTwo, kInvokeInterface) \
  X(kConstant, kMove) X(kConstant, kConstant) X(kConstant, kIadd) X(kConstant, kImul) X(kConstant, kIntPutField) \
  X(kConstant, kIntGetElement) X(kConstant, kIntPutElement) X(kConstant, kReferencePutElement) \
  X(kConstant, kConstruct) X(kConstant, kGoto) X(kConstant, kInvokeStatic) X(kConstant, kInvokeDirect) \
  X(kConstant, kInvokeVirtual) X(kConstant, kReturn) \
  X(kIadd, kIaddConstant) X(kIadd, kConstruct) X(kIadd, kIfGe) X(kIadd, kGoto) X(kIadd, kInvokeStatic) \
  X(kIadd, kReturn) \
  X(kIaddConstant, kI2l) X(kIaddConstant, kIntPutField) X(kIaddConstant, kIfLt) X(kIaddConstant, kIfLtConstant) \
  X(kIaddConstant, kGoto) \
  X(kIandConstant, kMove) X(kIandConstant, kConstant) X(kIandConstant, kIadd) X(kIandConstant, kIntGetElement) \
  X(kIandConstant, kReferencePutElement) X(kIandConstant, kIfEqConstant) X(kIandConstant, kIfNeConstant) \
  X(kIshrConstant, kMove) X(kIshrConstant, kConstant) \
  X(kIxor, kIadd) X(kIxor, kIaddConstant) X(kIxor, kI2l) X(kIxor, kReturn) \
  X(kImul, kConstant) X(kImul, kIntGetField) \
  X(kI2l, kMove) X(kI2l, kLadd) \
  X(kLadd, kIaddConstant) X(kLadd, kLadd) X(kLadd, kGoto) X(kLadd, kReturn) \
  X(kIntGetField, kMove) X(kIntGetField, kMoveTwo) X(kIntGetField, kIadd) X(kIntGetField, kIaddConstant) \
  X(kIntGetField, kIxor) X(kIntGetField, kImul) X(kIntGetField, kI2l) X(kIntGetField, kIntGetField) \
  X(kIntGetField, kReferenceGetField) X(kIntGetField, kIfLt) X(kIntGetField, kIfNeConstant) X(kIntGetField, kReturn) \
  X(kReferenceGetField, kMove) X(kReferenceGetField, kMoveTwo) X(kReferenceGetField, kConstant) \
  X(kReferenceGetField, kIandConstant) X(kReferenceGetField, kIntGetField) X(kReferenceGetField, kReferenceGetField) \
  X(kReferenceGetField, kArrayLength) X(kReferenceGetField, kGoto) X(kReferenceGetField, kInvokeDirect) \
  X(kReferenceGetField, kReturn) \
  X(kReferenceGetStatic, kMove) X(kReferenceGetStatic, kMoveTwo) X(kReferenceGetStatic, kIandConstant) \
  X(kReferenceGetStatic, kI2l) X(kReferenceGetStatic, kReturn) \
  X(kIntPutField, kIntGetField) X(kIntPutField, kReferenceGetField) X(kIntPutField, kReferenceGetElement) \
  X(kIntPutField, kReturn) \
  X(kArrayLength, kMove) X(kArrayLength, kI2l) X(kArrayLength, kIfLt) X(kArrayLength, kIfGe) \
  X(kIntGetElement, kIadd) X(kIntGetElement, kI2l) X(kIntGetElement, kArrayLength) \
  X(kReferenceGetElement, kMove) \
  X(kIntPutElement, kMove) X(kIntPutElement, kIaddConstant) \
  X(kNew, kMove) X(kNew, kMoveTwo) X(kNew, kConstant) X(kNew, kI2l) X(kNew, kIntGetField) X(kNew, kConstruct) \
  X(kConstruct, kMove) X(kConstruct, kReturn) \
  X(kCheckCast, kMove) X(kCheckCast, kMoveTwo) X(kCheckCast, kIntGetField) X(kCheckCast, kReturn)
// clang-format on
