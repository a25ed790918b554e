#include "support/files.hpp"

#include "support/budget.hpp"
#include "support/decode.hpp"
#include "support/limits.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <mutex>
#include <optional>
#include <set>
#include <utility>

namespace pop {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t block_bytes = 1 << 16;
/// As many as Linux follows.
constexpr int most_links = 40;

std::mutex rules_mutex;
std::set<fs::path> protected_files;
std::optional<fs::path> sandbox;
/// The names of open temporary files, where a signal handler can read them.
std::array<std::atomic<const char*>, 16> unfinished;

void replace_unfinished(const char* old_name, const char* new_name) {
  for (auto& slot : unfinished)
    if (const char* expected = old_name; slot.compare_exchange_strong(expected, new_name)) return;
}

Phrase cause(int error) {
  switch (error) {
  case ENOENT: return phrase("there is no such file or folder");
  case EACCES:
  case EPERM:
  case EROFS: return phrase("permission is denied");
  case EISDIR: return phrase("it is a folder");
  case ENOSPC:
  case EDQUOT: return phrase("the disk is full");
  case EFBIG: return phrase("the file would be larger than the system allows");
  default: return just(std::strerror(error));
  }
}

[[noreturn]] void cannot_read(const std::string& path, const Phrase& reason) {
  fail("cannot-read", phrase("cannot read `{}`: {}", path, reason),
       phrase("Check the path. In a script, it is relative to the script's folder."));
}

[[noreturn]] void cannot_write(const std::string& path, const Phrase& reason) {
  fail("cannot-write", phrase("cannot write `{}`: {}", path, reason),
       phrase("Nothing was changed. Choose another name or folder."));
}

/// Where the path leads, even through a link to a file that does not exist yet. Empty if it leads nowhere.
fs::path resolved(const std::string& path) {
  std::error_code error;
  fs::path place = fs::absolute(path, error);
  for (int links = 0; links < most_links; ++links) {
    place = fs::weakly_canonical(place, error);
    if (error) break;
    // A missing folder before `..` hides the links after it from the first pass.
    place = fs::weakly_canonical(place, error);
    if (error) break;
    if (!fs::is_symlink(place, error)) return place;
    place = place.parent_path() / fs::read_symlink(place, error);
  }
  return {};
}

/// Returns whether there is a sandbox.
bool check_sandbox(const std::string& path, const fs::path& place) {
  const std::scoped_lock lock(rules_mutex);
  if (!sandbox) return false;
  if (std::mismatch(sandbox->begin(), sandbox->end(), place.begin(), place.end()).first != sandbox->end())
    fail("outside-sandbox", phrase("`{}` is outside the script's folder", path),
         phrase("With `--sandbox`, files must be in that folder, and so must the targets of symbolic links."));
  return true;
}

bool is_protected(const fs::path& place) {
  const std::scoped_lock lock(rules_mutex);
  std::error_code error;
  return std::ranges::any_of(protected_files,
                             [&](const fs::path& input) { return fs::equivalent(input, place, error); });
}

bool is_special(const fs::path& place) {
  std::error_code error;
  return fs::is_other(place, error);
}

std::string read_all(int descriptor, const std::string& name, std::size_t most_bytes) {
  std::string bytes;
  std::array<char, block_bytes> block;
  while (const ssize_t count = ::read(descriptor, block.data(), block.size())) {
    if (count < 0 && errno != EINTR) cannot_read(name, cause(errno));
    if (interrupted()) throw Interrupted();
    if (count > 0) bytes.append(block.data(), count);
    if (bytes.size() > most_bytes)
      fail("too-large", phrase("`{}` is larger than the limit of {} MB", name, most_bytes / 1'000'000),
           phrase("Check that it is the right file."));
  }
  return bytes;
}

} // namespace

std::string path_from(const std::string& folder, const std::string& path) {
  return folder == "." ? path : (fs::path(folder) / path).string();
}

std::string extension_of(const std::string& path) { return fold_case(fs::path(path).extension().string()); }

std::string read_file(const std::string& path, std::size_t most_bytes) {
  if (check_sandbox(path, resolved(path)) && is_special(path)) cannot_read(path, phrase("it is not an ordinary file"));
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
  if (!file) cannot_read(path, cause(errno));
  protect_file(path);
  return read_all(fileno(file.get()), path, most_bytes);
}

std::shared_ptr<const Source> read_source(const std::string& path) {
  const bool piped = path == "-";
  const std::string name = piped ? "<stdin>" : path;
  const std::string bytes =
      piped ? read_all(STDIN_FILENO, name, limits::script_bytes) : read_file(path, limits::script_bytes);
  return std::make_shared<Source>(Source{name, decode(bytes, name), fs::path(path).parent_path().string()});
}

void protect_file(const std::string& path) {
  const fs::path place = resolved(path);
  const std::scoped_lock lock(rules_mutex);
  protected_files.insert(place);
}

void confine_files(const std::string& folder) {
  std::error_code error;
  const fs::path place = fs::canonical(folder.empty() ? "." : folder, error);
  if (error) cannot_read(folder, cause(error.value()));
  const std::scoped_lock lock(rules_mutex);
  sandbox = place;
}

void check_writable(const std::string& path) {
  const fs::path place = resolved(path);
  const bool confined = check_sandbox(path, place);
  if (is_special(path)) {
    if (confined) cannot_write(path, phrase("it is not an ordinary file"));
    return;
  }
  std::error_code error;
  if (fs::is_directory(place, error)) cannot_write(path, cause(EISDIR));
  if (is_protected(place)) cannot_write(path, phrase("this run reads it, so it must not be overwritten"));
  if (::access(place.c_str(), W_OK) != 0 && errno != ENOENT) cannot_write(path, cause(errno));
  if (::access(place.parent_path().c_str(), W_OK) != 0)
    cannot_write(path, errno == ENOENT ? phrase("its folder does not exist") : cause(errno));
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  check_writable(path_);
  if (is_special(path_)) {
    // A pipe or a device takes the bytes as they come; renaming would destroy it.
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) cannot_write(path_, cause(errno));
    return;
  }
  static std::atomic<unsigned> serial = 0;
  const fs::path place = resolved(path_);
  target_ = place;
  do {
    temporary_ = place.parent_path() / (".pop-" + std::to_string(::getpid()) + "-" + std::to_string(serial++) + ".tmp");
    descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) cannot_write(path_, cause(errno));
  replace_unfinished(nullptr, temporary_.c_str());
  if (struct stat old{}; ::stat(target_.c_str(), &old) == 0) ::fchmod(descriptor_, old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (temporary_.empty()) return;
  ::unlink(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() > block_bytes) {
    send(buffer_);
    buffer_.clear();
  }
  if (bytes.size() > block_bytes) return send(bytes);
  buffer_ += bytes;
}

void OutputFile::send(std::string_view bytes) {
  while (!bytes.empty()) {
    if (interrupted()) throw Interrupted();
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) cannot_write(path_, cause(errno));
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OutputFile::commit() {
  send(buffer_);
  // A network disk may report that it is full only here.
  if (::close(std::exchange(descriptor_, -1)) != 0) cannot_write(path_, cause(errno));
  if (interrupted()) throw Interrupted();
  if (!temporary_.empty() && ::rename(temporary_.c_str(), target_.c_str()) != 0) cannot_write(path_, cause(errno));
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void discard_unfinished_files() {
  for (const auto& slot : unfinished)
    if (const char* name = slot.load()) ::unlink(name);
}

} // namespace pop
