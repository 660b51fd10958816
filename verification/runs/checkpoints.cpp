#include "verification/runs/checkpoints.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "io/checkpoints/checkpoint_file.hpp"
#include "io/checkpoints/checkpoint_parts.hpp"
#include "io/outputs/interrupts.hpp"

namespace sphbench {

namespace {

RunIdentity identity_of_request(const RunRequest& request) {
  const ScenePlan* plan = request.builtin != nullptr ? request.builtin->plan : nullptr;
  RunIdentity identity = identity_of(request.scene, request.settings,
                                     plan != nullptr ? plan->probes : std::vector<Probe>());
  RunIdentity first{{"back end", request.backend.name}};
  if (plan != nullptr && !plan->name.empty()) first.emplace_back("case", plan->name);
  identity.insert(identity.begin() + 1, first.begin(), first.end());
  if (request.steps) identity.emplace_back("steps", std::to_string(*request.steps));
  if (plan != nullptr) {
    identity.insert(identity.end(), {{"samples", fmt::format("{}", plan->samples)},
                                     {"judge", plan->judge},
                                     {"colour", plan->colour}});
  }
  return identity;
}

}  // namespace

// Hosts may have their own copies of a file, and `auto` picks a back end for each processor.
void require_one_run_on(Communicator& ranks, const RunRequest& request) {
  if (ranks.is_alone()) return;
  const RunIdentity identity = identity_of_request(request);
  Snapshot leaders{fmt::format("what rank 0 was given, unlike rank {},", ranks.rank()), {}};
  save_identity(identity, leaders);
  std::string& text = leaders.entries.begin()->second.bytes;
  if (!ranks.leads()) text.clear();
  const std::vector<char> sent = ranks.gather(std::vector<char>(text.begin(), text.end()));
  text.assign(sent.begin(), sent.end());
  ranks.together([&] { require_same_run(identity, leaders); });
}

Checkpoints::Checkpoints(const std::filesystem::path& out, std::optional<double> interval,
                         const RunRequest& request, FrameWriter* frames, Communicator& ranks)
    : path_(out / checkpoint_name),
      interval_(interval),
      identity_(identity_of_request(request)),
      frames_(frames),
      ranks_(ranks) {
  identity_.emplace_back("the frames' format", frames != nullptr
                                                   ? name_of(frame_format_names, frames->format())
                                                   : "none");
  // Steps end on these frames.
  if (frames != nullptr && request.frames_per_second > 0)
    identity_.emplace_back("frames-per-second", fmt::format("{}", request.frames_per_second));
}

void Checkpoints::load() {
  if (std::error_code unknown; ranks_.any(!std::filesystem::exists(path_, unknown))) {
    throw InputError("there is no checkpoint " + path_.string() +
                     " to resume from; give the first run's --out, or leave out --resume");
  }
  saved_ = read_checkpoint(path_, ranks_);
  require_same_run(identity_, *saved_);
  if (frames_ != nullptr) frames_->keep(Archive::loading_from(*saved_).part("frames"));
}

std::optional<Snapshot> Checkpoints::take_saved() {
  return std::exchange(saved_, std::nullopt);
}

// No step is shortened to land on the interval, so checkpoints change no result.
bool Checkpoints::is_due(double time, double dt) {
  const auto intervals_in = [&](double seconds) { return std::floor(seconds / *interval_ + 1e-6); };
  return ranks_.any(DeferredTermination::is_pending()) ||
         (interval_ && intervals_in(time) > intervals_in(time - dt));
}

void Checkpoints::write(Snapshot& snapshot) {
  save_identity(identity_, snapshot);
  if (frames_ != nullptr) frames_->keep(Archive::saving_to(snapshot).part("frames"));
  write_checkpoint(path_, snapshot, ranks_);
  if (ranks_.any(DeferredTermination::is_pending())) throw Terminated();
}

}  // namespace sphbench
