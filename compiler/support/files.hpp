// Every file that Pop reads or writes goes through here. A file is written whole or not at all, never over one that
// the run reads, and in a sandbox only inside its folder. Failures throw Error: "cannot-read", "cannot-write",
// "too-large" or "outside-sandbox".
#pragma once

#include "support/diagnostic.hpp"

#include <string>
#include <string_view>

namespace pop {

/// The path to open for one that a file in `folder` names.
std::string path_from(const std::string& folder, const std::string& path);
/// With its dot, in lower case.
std::string extension_of(const std::string& path);

/// The bytes of a file, which from then on cannot be overwritten.
std::string read_file(const std::string& path, std::size_t most_bytes);
/// A script or document, decoded. The path `-` is standard input.
std::shared_ptr<const Source> read_source(const std::string& path);

/// Forbids overwriting a file that will be read later.
void protect_file(const std::string& path);
/// From now on, refuses any path that leads outside the folder once symbolic links are followed.
void confine_files(const std::string& folder);
/// Throws what opening an OutputFile would, so that long work can be refused before it starts.
void check_writable(const std::string& path);

/// Collects bytes in a temporary file, which takes the place of `path` at commit() and is removed otherwise.
class OutputFile {
public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Buffered, so small pieces are cheap.
  void write(std::string_view bytes);
  /// Throws Interrupted after Ctrl-C.
  void commit();

private:
  void send(std::string_view bytes);

  std::string path_, target_, temporary_, buffer_;
  int descriptor_ = -1;
};

void write_file(const std::string& path, std::string_view bytes);

/// Removes the temporary files, for a process that ends without unwinding. Safe to call from a signal handler.
void discard_unfinished_files();

} // namespace pop
