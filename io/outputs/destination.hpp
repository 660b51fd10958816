#pragma once

// What an output's name stands for, which decides how it may be written.

#include <filesystem>

namespace sphbench {

struct Destination {
  enum class Kind {
    absent,
    /// Of this user and with one name, so that another may take its place unnoticed.
    own_file,
    /// With hard links, or another user's.
    shared_file,
    /// A descriptor, a pipe or a device: written as the data come, and never read or emptied.
    stream,
    folder
  };
  Kind kind = Kind::absent;
  /// At the end of its symbolic links.
  std::filesystem::path path;
  /// Ours that is open on it, as for "-", /dev/fd/3 or the file that `>>` named; else -1.
  int descriptor = -1;
};

Destination destination_of(const std::filesystem::path& name);

/// If the destination is standard output, whatever is printed there from now on, or still waits in
/// its buffer, goes to standard error. Only outputs then reach standard output.
void keep_messages_out_of(const Destination& destination);

/// A new descriptor that writes to a stream, or -1 with errno set.
int open_stream(const Destination& destination);

/// Keeps files from being given the number of a standard descriptor that the caller closed, and so
/// from getting our messages. Writing to it still fails.
void occupy_closed_standard_descriptors();

}  // namespace sphbench
