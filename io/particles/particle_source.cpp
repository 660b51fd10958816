#include "io/particles/particle_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <tuple>
#include <utility>

#include "io/frames/frame_files.hpp"
#include "io/text/number.hpp"
#include "io/text/text_file.hpp"

namespace sphbench {
namespace {

constexpr std::size_t most_sets_listed = 12;

std::string listed(const std::vector<StoredSet>& sets) {
  std::string list;
  for (std::size_t k = 0; k < std::min(sets.size(), most_sets_listed); ++k) {
    list += (k == 0 ? "" : ", ") + excerpt(sets[k].name);
  }
  return sets.size() > most_sets_listed ? list + ", ..." : list;
}

/// By the words that codes give their sets. Gadget's type 0 is the gas.
int fluid_likeness(const StoredSet& set) {
  const std::string name = lower_case(set.name);
  const auto has_any = [&](std::initializer_list<const char*> words) {
    return std::any_of(words.begin(), words.end(),
                       [&](const char* word) { return name.find(word) != std::string::npos; });
  };
  return (has_any({"fluid", "water", "liquid", "parttype0"}) ? 3 : 0) -
         (has_any({"wall", "bound", "solid", "rigid", "tank", "obstacle"}) ? 4 : 0) -
         (has_any({"body", "bodies", "ghost", "observer", "out"}) ? 1 : 0);
}

std::optional<std::size_t> set_named(const std::vector<StoredSet>& sets, std::string_view name) {
  for (const bool exactly : {true, false}) {
    for (std::size_t k = 0; k < sets.size(); ++k) {
      if (exactly ? sets[k].name == name : lower_case(sets[k].name) == lower_case(name)) return k;
    }
  }
  return std::nullopt;
}

bool has_names(const Contents& contents) {
  return contents.sets.size() > 1 || !contents.sets[0].name.empty();
}

}  // namespace

FrameChoice frame_choice(const std::optional<std::string>& text) {
  if (!text) return std::nullopt;
  if (*text == "first") return 0;
  if (*text == "last") return -1;
  std::ptrdiff_t frame = 0;
  const auto [end, error] = std::from_chars(text->data(), text->data() + text->size(), frame);
  if (error == std::errc{} && end == text->data() + text->size()) return frame;
  throw InputError("--frame takes a number from 0, first or last, not " + excerpt(*text));
}

ParticleSource::ParticleSource(const std::filesystem::path& path, const Columns& columns,
                               const SetChoice& set, Listener tell)
    : name_(path.string()), columns_(columns), tell_(std::move(tell)) {
  std::error_code unknown;
  contents_ = std::filesystem::is_directory(path, unknown) ? contents_of_folder(path)
                                                           : contents_of_file(path, columns);
  for (const std::string& note : contents_.notes) tell_(note);
  choose_set(set);
}

void ParticleSource::choose_set(const SetChoice& set) {
  const std::vector<StoredSet>& sets = contents_.sets;
  if (!set.name.empty()) {
    if (const auto found = set_named(sets, set.name)) {
      set_ = *found;
      return;
    }
    const std::size_t slash = set.name.find('/');
    if (const auto outer = set_named(sets, set.name.substr(0, slash));
        outer && !sets[*outer].frames[0].fill) {
      set_ = *outer;
      inner_set_ = {set.name.substr(slash + 1)};
      return;
    }
  }
  const auto rank = [](const StoredSet& s) {
    return std::tuple(fluid_likeness(s) >= -1, s.frames.size() > 1, fluid_likeness(s),
                      s.frames.size());
  };
  const auto best = std::max_element(
      sets.begin(), sets.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  set_ = static_cast<std::size_t>(best - sets.begin());
  if (!set.name.empty()) {
    const StoredFrame& last = frames().back();
    const Contents inner = last.fill ? one_frame({}) : contents_of_file(last.file, columns_);
    if (set_named(inner.sets, set.name)) {
      inner_set_ = set;
    } else if (!set.is_optional || sets.size() > 1 || has_names(inner) ||
               (last.fill && has_names(contents_))) {
      const Contents& named = has_names(inner) && sets.size() == 1 ? inner : contents_;
      throw InputError(fmt::format("{}: it has no particle set {}{}", name_, excerpt(set.name),
                                   has_names(named) ? ", only " + listed(named.sets) : ""));
    }
  }
  if (sets.size() == 1) return;
  tell_(fmt::format("{} holds {} particle sets ({}); taking {}. --set chooses another", name_,
                    sets.size(), listed(sets), excerpt(best->name)));
}

std::vector<std::string> ParticleSource::set_names() const {
  std::vector<std::string> names;
  names.reserve(contents_.sets.size());
  for (const StoredSet& set : contents_.sets) names.push_back(set.name);
  return names;
}

void ParticleSource::switch_to(const std::string& set) {
  set_ = set_named(contents_.sets, set).value_or(set_);
  has_read_ = false;
}

std::string ParticleSource::full_name() const {
  return contents_.sets.size() == 1 ? name_ : name_ + ", set " + excerpt(contents_.sets[set_].name);
}

std::vector<double> ParticleSource::times() const {
  std::vector<double> result;
  for (const StoredFrame& frame : frames()) {
    if (!frame.time) return {};
    result.push_back(*frame.time);
  }
  return result;
}

std::filesystem::path ParticleSource::file_of(std::size_t frame) const {
  return frames()[frame].fill ? std::filesystem::path(name_) : frames()[frame].file;
}

std::size_t ParticleSource::choose(FrameChoice frame) const {
  const auto count = std::ssize(frames());
  if (frame) {
    if (*frame >= -count && *frame < count)
      return static_cast<std::size_t>((*frame + count) % count);
    throw InputError(fmt::format("{}: it has no frame {}, only {}", name_, *frame,
                                 count == 1 ? "frame 0" : fmt::format("0 to {}", count - 1)));
  }
  if (count > 1) {
    const StoredFrame& last = frames().back();
    tell_(fmt::format("{} holds {} frames; taking the last, frame {}{}{}. --frame chooses another",
                      name_, count, count - 1,
                      last.label.empty() ? "" : " (" + excerpt(last.label) + ")",
                      last.time ? fmt::format(" at time {}", *last.time) : ""));
  }
  return frame_count() - 1;
}

ParticleTable ParticleSource::read(std::size_t frame) const {
  const StoredFrame& stored = frames().at(frame);
  if (stored.fill) {
    std::string source = full_name();
    if (frame_count() > 1) source += fmt::format(", frame {}", frame);
    return read_frame(stored, source, columns_);
  }
  const bool is_first = !std::exchange(has_read_, true);
  const ParticleSource inner(
      stored.file, columns_, inner_set_, is_first ? tell_ : [](const std::string& /*note*/) {});
  // Lists of lists could go round in a circle.
  if (inner.frame_count() > 1 || !inner.frames()[0].fill) {
    throw InputError(fmt::format("{} is one frame of {}, but has frames of its own; give it alone",
                                 inner.name_, name_));
  }
  return inner.read(0);
}

}  // namespace sphbench
