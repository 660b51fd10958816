#pragma once

#include "io/particles/contents.hpp"

namespace sphbench {

/// A frame's place from 0, or from the end if it is negative. Empty leaves the choice to us.
using FrameChoice = std::optional<std::ptrdiff_t>;
/// From the user's --frame. Throws InputError.
FrameChoice frame_choice(const std::optional<std::string>& text);

struct SetChoice {
  /// Empty leaves the choice to us.
  std::string name{};
  /// For a name that is meant for one of two files: the other may have no named sets.
  bool is_optional = false;
};

/// The frames of one particle set, in a file or a folder. Throws InputError.
class ParticleSource {
 public:
  /// Hears of each choice that the user did not make.
  using Listener = std::function<void(const std::string&)>;

  ParticleSource(const std::filesystem::path& path, const Columns& columns, const SetChoice& set,
                 Listener tell);

  std::vector<std::string> set_names() const;
  /// One of set_names().
  void switch_to(const std::string& set);
  /// With the set's, if there are several.
  std::string full_name() const;
  std::size_t frame_count() const { return frames().size(); }
  /// Empty unless every frame has one.
  std::vector<double> times() const;
  /// The file that holds a frame.
  std::filesystem::path file_of(std::size_t frame) const;

  /// The last one, unless the user chose.
  std::size_t choose(FrameChoice frame) const;
  /// It may hold no particles.
  ParticleTable read(std::size_t frame) const;
  ParticleTable read_chosen(FrameChoice frame) const { return read(choose(frame)); }

 private:
  const std::vector<StoredFrame>& frames() const { return contents_.sets[set_].frames; }
  void choose_set(const SetChoice& set);

  std::string name_;
  Columns columns_;
  Listener tell_;
  Contents contents_;
  std::size_t set_ = 0;
  /// For frames that are files, and have sets of their own.
  SetChoice inner_set_;
  /// What is said of one such file would be said of them all.
  mutable bool has_read_ = false;
};

}  // namespace sphbench
