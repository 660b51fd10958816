#include "verification/runs/checkpoints.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "io/checkpoints/checkpoint_file.hpp"
#include "io/outputs/interrupts.hpp"

namespace sphbench {

Checkpoints::Checkpoints(const std::filesystem::path& out, std::optional<double> interval,
                         const RunRequest& request, FrameWriter* frames)
    : path_(out / checkpoint_name), interval_(interval), frames_(frames) {
  const ScenePlan* plan = request.builtin != nullptr ? request.builtin->plan : nullptr;
  identity_ = identity_of(request.scene, request.settings,
                          plan != nullptr ? plan->probes : std::vector<Probe>());
  RunIdentity first{{"back end", request.backend.name}};
  if (plan != nullptr && !plan->name.empty()) first.emplace_back("case", plan->name);
  identity_.insert(identity_.begin() + 1, first.begin(), first.end());
  if (request.steps) identity_.emplace_back("steps", std::to_string(*request.steps));
  if (plan != nullptr) {
    identity_.insert(identity_.end(), {{"samples", fmt::format("{}", plan->samples)},
                                       {"judge", plan->judge},
                                       {"colour", plan->colour}});
  }
  identity_.emplace_back("the frames' format", frames != nullptr
                                                   ? name_of(frame_format_names, frames->format())
                                                   : "none");
  // Steps end on these frames.
  if (frames != nullptr && request.frames_per_second > 0)
    identity_.emplace_back("frames-per-second", fmt::format("{}", request.frames_per_second));
}

void Checkpoints::load() {
  if (std::error_code unknown; !std::filesystem::exists(path_, unknown)) {
    throw InputError("there is no checkpoint " + path_.string() +
                     " to resume from; give the first run's --out, or leave out --resume");
  }
  saved_ = read_checkpoint(path_);
  require_same_run(identity_, *saved_);
  if (frames_ != nullptr) frames_->keep(Archive::loading_from(*saved_).part("frames"));
}

std::optional<Snapshot> Checkpoints::take_saved() {
  return std::exchange(saved_, std::nullopt);
}

// No step is shortened to land on the interval, so checkpoints change no result.
bool Checkpoints::is_due(double time, double dt) {
  const auto intervals_in = [&](double seconds) { return std::floor(seconds / *interval_ + 1e-6); };
  return DeferredTermination::is_pending() ||
         (interval_ && intervals_in(time) > intervals_in(time - dt));
}

void Checkpoints::write(Snapshot& snapshot) {
  save_identity(identity_, snapshot);
  if (frames_ != nullptr) frames_->keep(Archive::saving_to(snapshot).part("frames"));
  write_checkpoint(path_, snapshot);
  if (DeferredTermination::is_pending()) throw Terminated();
}

}  // namespace sphbench
