#include "jit/engine.hpp"

#include "support/diagnostic.hpp"

#include <llvm/ExecutionEngine/Orc/CompileUtils.h>
#include <llvm/ExecutionEngine/Orc/EPCDynamicLibrarySearchGenerator.h>
#include <llvm/ExecutionEngine/Orc/JITTargetMachineBuilder.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>

#include <list>
#include <mutex>

namespace pop::jit {
namespace {

namespace orc = llvm::orc;

/// More than any one command compiles, and a few megabytes at most.
constexpr std::size_t cache_entries = 128;

void require(llvm::Error error) {
  if (error)
    fail("cannot-compile", phrase("the model could not be compiled to native code: {}", toString(std::move(error))));
}

template <class T>
T required(llvm::Expected<T> result) {
  require(result.takeError());
  return std::move(*result);
}

unsigned host_width() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) return 8;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
  return 2;
}

std::unique_ptr<llvm::TargetMachine> make_machine(Effort effort) {
  orc::JITTargetMachineBuilder builder = required(orc::JITTargetMachineBuilder::detectHost());
  if (vector_width() == 4 && host_width() == 8) builder.setCPU("x86-64-v3").setFeatures("");
  builder.setRelocationModel(llvm::Reloc::PIC_).setCodeModel(llvm::CodeModel::Small);
  builder.setCodeGenOptLevel(effort == Effort::Quick ? llvm::CodeGenOptLevel::None : llvm::CodeGenOptLevel::Less);
  return required(builder.createTargetMachine());
}

class Engine {
public:
  Engine() : session_(required(orc::SelfExecutorProcessControl::Create())), linker_(session_) {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    // On an old processor LLVM calls the C library for operations such as floor.
    library_.addGenerator(required(orc::EPCDynamicLibrarySearchGenerator::GetForTargetProcess(session_)));
  }

  std::shared_ptr<const Code> get(const Recipe& recipe, Effort effort,
                                  const std::function<void(llvm::Module&)>& build) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(recent_, recipe, &Entry::first);
    if (found != recent_.end()) {
      recent_.splice(recent_.begin(), recent_, found);
    } else {
      recent_.emplace_front(recipe, make(effort, build));
      if (recent_.size() > cache_entries) recent_.pop_back();
    }
    return recent_.front().second;
  }

private:
  using Entry = std::pair<Recipe, std::shared_ptr<const Code>>;

  std::shared_ptr<const Code> make(Effort effort, const std::function<void(llvm::Module&)>& build) {
    std::unique_ptr<llvm::TargetMachine>& machine = machines_.at(static_cast<std::size_t>(effort));
    if (!machine) machine = make_machine(effort);
    llvm::LLVMContext context;
    context.setDiscardValueNames(true);
    llvm::Module module("model", context);
    module.setDataLayout(machine->createDataLayout());
    module.setTargetTriple(machine->getTargetTriple().str());
    build(module);

    const std::string name = "kernel" + std::to_string(++compiled_);
    for (llvm::Function& function : module)
      if (!function.isDeclaration() && function.hasExternalLinkage()) function.setName(name);
    const orc::ResourceTrackerSP tracker = library_.createResourceTracker();
    require(linker_.add(tracker, required(orc::SimpleCompiler(*machine)(module))));
    void* entry = required(session_.lookup({&library_}, name)).getAddress().toPtr<void*>();
    return {new Code{entry}, [this, tracker](const Code* code) {
              llvm::consumeError(tracker->remove());
              session_.getSymbolStringPool()->clearDeadEntries();
              delete code;
            }};
  }

  orc::ExecutionSession session_;
  orc::ObjectLinkingLayer linker_;
  orc::JITDylib& library_ = session_.createBareJITDylib("models");
  std::array<std::unique_ptr<llvm::TargetMachine>, 2> machines_;
  std::list<Entry> recent_;
  std::size_t compiled_ = 0;
  std::mutex mutex_;
};

void add_ranges(Exprs& formulas, const Ranges& ranges) {
  formulas.emplace_back(ranges.size());
  for (const IndexRange& range : ranges) formulas.insert(formulas.end(), {range.index, range.first, range.last});
}

} // namespace

Recipe& Recipe::add(const Outputs& outputs) {
  formulas.emplace_back(outputs.size());
  for (const Output& output : outputs) {
    formulas.push_back(output.formula);
    add_ranges(formulas, output.ranges);
  }
  return *this;
}

Recipe& Recipe::add(const Layout& layout) {
  formulas.emplace_back(layout.blocks().size());
  for (const Layout::Block& block : layout.blocks()) {
    settings += '\n' + block.name;
    add_ranges(formulas, block.ranges);
  }
  return *this;
}

std::shared_ptr<const Code> compile(const Recipe& recipe, Effort effort,
                                    const std::function<void(llvm::Module&)>& build) {
  // Never destroyed: kernels may outlive any static object.
  static auto* const engine = new Engine;
  return engine->get(recipe, effort, build);
}

unsigned vector_width() {
  static const unsigned width = [] {
    const char* setting = std::getenv("POP_SIMD");
    const std::string_view wanted = setting != nullptr ? setting : "";
    return std::min(host_width(), wanted == "scalar" ? 1U : wanted == "avx2" ? 4U : 8U);
  }();
  return width;
}

} // namespace pop::jit
