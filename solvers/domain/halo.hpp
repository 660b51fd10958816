#pragma once

#include <span>
#include <vector>

#include "kernels/base/field.hpp"
#include "kernels/threads/team.hpp"
#include "solvers/ranks/communicator.hpp"

namespace sphbench {

/// Copies values of some particles to the ranks that keep ghosts of them, in one message a rank.
template <class Real>
class Halo {
 public:
  Halo(Communicator& ranks, Team& team) : ranks_(ranks), team_(team) {}

  /// For each rank: the particles that it reads, and where those go that it sends.
  void connect(std::vector<std::vector<Index>> sent, std::vector<std::vector<Index>> received) {
    peers_.clear();
    for (std::size_t r = 0; r < sent.size(); ++r) {
      if (sent[r].empty() && received[r].empty()) continue;
      peers_.push_back({static_cast<int>(r), std::move(sent[r]), std::move(received[r])});
    }
    if (buffers_.size() < 2 * peers_.size()) buffers_.resize(2 * peers_.size());
  }

  void start(std::span<Real* const> arrays) {
    sends_.clear();
    receives_.clear();
    auto buffer = buffers_.begin();
    for (const Peer& peer : peers_) {
      Real* to = message(sends_, peer.rank, *buffer++, peer.sent.size() * arrays.size());
      message(receives_, peer.rank, *buffer++, peer.received.size() * arrays.size());
      for (const Real* from : arrays) {
        team_.for_each_particle(peer.sent.size(), [to, from, index = peer.sent.data()](
                                                      std::size_t k) { to[k] = from[index[k]]; });
        to += peer.sent.size();
      }
    }
    ranks_.start(sends_, receives_);
  }

  /// With the same arrays.
  void finish(std::span<Real* const> arrays) {
    ranks_.finish();
    for (std::size_t p = 0; p < peers_.size(); ++p) {
      const std::vector<Index>& received = peers_[p].received;
      const Real* from = buffers_[2 * p + 1].data();
      for (Real* to : arrays) {
        team_.for_each_particle(received.size(), [to, from, index = received.data()](
                                                     std::size_t k) { to[index[k]] = from[k]; });
        from += received.size();
      }
    }
  }

 private:
  struct Peer {
    int rank;
    std::vector<Index> sent, received;
  };

  static Real* message(std::vector<Communicator::Message>& messages, int rank,
                       std::vector<Real>& buffer, std::size_t values) {
    if (buffer.size() < values) buffer.resize(values);
    if (values > 0) messages.push_back({rank, buffer.data(), values * sizeof(Real)});
    return buffer.data();
  }

  Communicator& ranks_;
  Team& team_;
  std::vector<Peer> peers_;
  /// Two for each peer: what goes, and what comes.
  std::vector<std::vector<Real>> buffers_;
  std::vector<Communicator::Message> sends_, receives_;
};

}  // namespace sphbench
