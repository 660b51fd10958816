#include "io/results/history.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <sstream>
#include <system_error>

#include "io/outputs/output_file.hpp"
#include "io/text/json_object.hpp"
#include "io/text/json_schema.hpp"
#include "io/text/number.hpp"

namespace sphbench {

static void keys(auto& io, HistoryEntry::Time& t) {
  io("name", t.name);
  io.named("verdict", t.outcome, outcome_names);
  io("seconds", t.seconds);
  io("ratio", t.ratio);
}

static void keys(auto& io, HistoryEntry& e) {
  io.derived("format", HistoryEntry::format);
  io("label", e.label);
  io("date", e.date);
  io("machine", e.machine);
  io("benchmarks", e.times);
}

namespace {

// 100,000 entries of 20 benchmarks.
constexpr std::size_t max_history_bytes = std::size_t{256} << 20;
constexpr std::string_view line_start = R"({"format":)";

/// Holds a lock on the file for its lifetime. The kernel drops the lock of a killed process.
class LockedFile {
 public:
  LockedFile(std::filesystem::path path, int flags, int lock)
      : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
    require(descriptor_ >= 0);
    // A file system without locks still appends each write whole.
    while (flock(descriptor_, lock) != 0 && errno == EINTR) {
    }
  }
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;
  ~LockedFile() { close(descriptor_); }

  bool ends_in_mid_line() const {
    const off_t size = lseek(descriptor_, 0, SEEK_END);
    char last = '\n';
    require(size == 0 || pread(descriptor_, &last, 1, size - 1) == 1);
    return last != '\n';
  }

  void append(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
      require(written >= 0 || errno == EINTR);
      if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
    require(fsync(descriptor_) == 0);
  }

 private:
  void require(bool worked) const {
    const int cause = errno;
    if (worked) return;
    throw std::system_error(cause, std::generic_category(), "cannot use " + path_.string());
  }

  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace

History read_history(const std::filesystem::path& path) {
  History history;
  if (std::error_code unknown; !std::filesystem::exists(path, unknown)) return history;
  if (destination_of(path).kind == Destination::Kind::stream) return history;
  const LockedFile lock(path, O_RDONLY | O_NONBLOCK, LOCK_SH);
  const std::string bytes = read_bytes(path, max_history_bytes);
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    throw InputError(path.string() + " is saved as UTF-16; a history must stay UTF-8 to grow");
  }
  // Not decoded: one character that a kill cut in two would make the whole file pass for ANSI.
  std::istringstream lines(bytes.substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::string place = fmt::format("{}, line {}", path.string(), ++number);
    // A crash of the machine can leave zeros where the line was to be.
    std::erase_if(line, [](char c) { return c == '\r' || c == '\0'; });
    line = trim(line);
    if (line.empty()) continue;
    const bool starts_right = line.starts_with(line_start) || line_start.starts_with(line);
    if (starts_right && !nlohmann::json::accept(line)) {
      history.torn_lines.push_back(number);
      continue;
    }
    if (!nlohmann::json::accept(line)) throw InputError(place + " is not an entry of a history");
    const nlohmann::json json = parse_json(line, place);
    require_format(json, HistoryEntry::format, place, "an entry of a history");
    if (!json.contains("label")) throw InputError(place + " is not an entry of a history");
    JsonReader(json, place + ':').read(history.entries.emplace_back());
  }
  return history;
}

void append_to_history(const std::filesystem::path& path, const HistoryEntry& entry) {
  const std::string line = on_one_line(JsonWriter::write(entry)) + '\n';
  if (destination_of(path).kind == Destination::Kind::stream) return write_file(path, line);
  const LockedFile file(path, O_RDWR | O_CREAT | O_APPEND, LOCK_EX);
  file.append((file.ends_in_mid_line() ? "\n" : "") + line);
}

}  // namespace sphbench
