#include "proof/z3_process.hpp"

#include "support/budget.hpp"

#include <z3.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace pop::proof {
namespace {

/// Loading the library and making a context take longer than most runs of Pop, so they wait for the first question.
/// Each child inherits the context, and leaves this one untouched.
class Z3 {
public:
  Z3() : library_(dlopen("libz3.so.4", RTLD_LAZY | RTLD_LOCAL)) {
    if (library_ == nullptr) library_ = dlopen("libz3.so", RTLD_LAZY | RTLD_LOCAL);
    if (library_ == nullptr) return;
    const auto make_config = find<decltype(Z3_mk_config)>("Z3_mk_config");
    const auto make_context = find<decltype(Z3_mk_context)>("Z3_mk_context");
    const auto set_handler = find<decltype(Z3_set_error_handler)>("Z3_set_error_handler");
    evaluate_ = find<decltype(Z3_eval_smtlib2_string)>("Z3_eval_smtlib2_string");
    if (!make_config || !make_context || !set_handler || !evaluate_) return;
    config_ = make_config();
    context_ = make_context(config_);
    set_handler(context_, nullptr);
    run("(declare-const unused Real)");
  }

  bool is_available() const { return context_ != nullptr; }
  const char* run(const char* script) const { return evaluate_(context_, script); }

private:
  template <class Function>
  Function* find(const char* name) const {
    return reinterpret_cast<Function*>(dlsym(library_, name));
  }

  void* library_;
  decltype(Z3_eval_smtlib2_string)* evaluate_ = nullptr;
  Z3_config config_ = nullptr;
  Z3_context context_ = nullptr;
};

class Child {
public:
  Child(const Z3& z3, const std::string& script) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
    id_ = fork();
    if (id_ == 0) answer(z3, script, ends[1]);
    close(ends[1]);
    output_ = ends[0];
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (output_ >= 0) close(output_);
    if (id_ <= 0) return;
    kill(id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  /// Waits a moment for more text, and tells whether there can be more still.
  bool read_into(std::string& text) const {
    pollfd request{output_, POLLIN, 0};
    if (id_ <= 0) return false;
    if (poll(&request, 1, 10) <= 0) return true;
    std::array<char, 4096> buffer{};
    const ssize_t count = read(output_, buffer.data(), buffer.size());
    if (count > 0) text.append(buffer.data(), count);
    return count > 0 || (count < 0 && errno == EINTR);
  }

private:
  [[noreturn]] static void answer(const Z3& z3, const std::string& script, int output) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // The child must neither print nor unwind into the parent's code.
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    try {
      const char* text = z3.run(script.c_str());
      _exit(write(output, text, std::strlen(text)) < 0 ? 1 : 0);
    } catch (...) {
      _exit(1);
    }
  }

  pid_t id_ = -1;
  int output_ = -1;
};

} // namespace

Reply run_z3(const std::string& script, double seconds) {
  static const Z3 z3;
  if (!z3.is_available()) return {};
  const Child child(z3, script);
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  Reply reply;
  while (child.read_into(reply.text)) {
    check_budget();
    if (std::chrono::steady_clock::now() > end) return {"", true};
  }
  return reply;
}

} // namespace pop::proof
