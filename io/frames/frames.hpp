#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "kernels/base/named.hpp"
#include "solvers/state/archive.hpp"
#include "solvers/state/particles.hpp"

namespace sphbench {

enum class FrameFormat { vtk, csv };

inline constexpr std::array<Named<FrameFormat>, 2> frame_format_names{
    {{"vtk", FrameFormat::vtk}, {"csv", FrameFormat::csv}}};

/// Ranks write VTK frames in pieces, under an index that ends in pvtu.
inline constexpr std::array frame_extensions{"vtk", "csv", "pvtu"};

/// Such as OUT/frames.vtk.series for OUT/frames, from which ParaView takes the frames' times.
std::filesystem::path series_path(const std::filesystem::path& folder, std::string_view extension);

/// Writes OUT/frames/frame_STEP.vtk, .pvtu or .csv, with the particles in id order, and moving
/// bodies to OUT/bodies under the same name.
class FrameWriter {
 public:
  FrameWriter(std::filesystem::path out, FrameFormat format, bool double_precision)
      : out_(std::move(out)), format_(format), double_precision_(double_precision) {}

  /// Throws InputError if `input` is among the frames that write() would remove.
  void spare(const std::filesystem::path& input) const;
  /// Without it no bodies are written. `initial` must outlive the writer.
  void include_bodies(const InitialState& initial) { initial_ = &initial; }
  /// The first call removes an earlier run's frames, which would otherwise mix with these.
  void write(const Particles& particles, std::size_t step);
  /// Writes the series files. It is for the leader alone.
  void finish() const;

  bool has_started() const { return has_started_; }
  FrameFormat format() const { return format_; }
  /// The list of frames so far. Those that it loads are not removed.
  void keep(const Archive& archive);

 private:
  bool has_bodies() const { return initial_ != nullptr && !initial_->bodies.empty(); }
  void remove_earlier_frames() const;

  std::filesystem::path out_;
  FrameFormat format_;
  bool double_precision_;
  const InitialState* initial_ = nullptr;
  /// Of each frame so far.
  std::vector<double> steps_, times_;
  bool has_started_ = false;
  /// It stays so if one process resumes the run, which keeps the series whole.
  bool is_in_pieces_ = false;
};

}  // namespace sphbench
