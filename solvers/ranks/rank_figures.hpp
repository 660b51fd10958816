#pragma once

namespace sphbench {

/// What one rank has had to do with the others.
struct Traffic {
  /// Sent to single ranks. The bytes also count what it gave to all.
  double messages = 0, bytes = 0;
  /// Calls in which all ranks meet.
  double collectives = 0;
  double waiting_seconds = 0;

  /// Adds what came between two readings.
  void add_between(const Traffic& before, const Traffic& after) {
    messages += after.messages - before.messages;
    bytes += after.bytes - before.bytes;
    collectives += after.collectives - before.collectives;
    waiting_seconds += after.waiting_seconds - before.waiting_seconds;
  }
};

/// One rank's part in a simulation, summed over the steps that this process took.
struct RankFigures {
  double steps = 0, seconds = 0;
  double particles = 0, ghosts = 0;
  /// How often space was divided anew.
  double balances = 0;
  Traffic traffic;
};

}  // namespace sphbench
