#include "solvers/setup/pools.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <set>
#include <tuple>

namespace sphbench {
namespace {

/// Union-find, with the lowest member as each set's root. `parent` is a list or a map.
template <class Parents>
Index root_of(Parents& parent, Index k) {
  while (parent[k] != k) k = parent[k] = parent[parent[k]];
  return k;
}

template <class Parents>
void unite(Parents& parent, Index a, Index b) {
  a = root_of(parent, a);
  b = root_of(parent, b);
  parent[std::max(a, b)] = std::min(a, b);
}

/// A layer is connected fluid of one density. Returns the lowest id in each linked point's layer.
std::vector<Index> layers_of(const PoolPoints& points, const Pools::ForEachLink& for_each_link) {
  std::vector<Index> parent(points.id.size());
  std::iota(parent.begin(), parent.end(), Index{0});
  for_each_link([&](const Rise& link) {
    if (points.density[link.from] == points.density[link.to]) unite(parent, link.from, link.to);
  });
  std::vector<Index> layer(parent.size());
  for (Index k = 0; k < layer.size(); ++k) layer[k] = points.id[root_of(parent, k)];
  if (points.ranks.is_alone()) return layer;

  // Two ranks have their own names for a layer that they share.
  std::vector<Index> at_home = layer;
  points.near.refresh(at_home);
  std::set<std::array<Index, 2>> aliases;
  for_each_link([&](const Rise& link) {
    for (const Index k : {link.from, link.to}) {
      if (layer[k] != at_home[k]) aliases.insert({layer[k], at_home[k]});
    }
  });
  std::map<Index, Index> lower;
  for (const auto& [a, b] : points.ranks.gather(std::vector(aliases.begin(), aliases.end()))) {
    for (const Index name : {a, b}) lower.try_emplace(name, name);
    unite(lower, a, b);
  }
  for (Index& name : layer) name = lower.contains(name) ? root_of(lower, name) : name;
  return layer;
}

/// One link between two layers. Across it the constant on top of rho g . x changes by `step`.
struct Contact {
  Index layer, other_layer, id, other_id;
  double step;

  auto key() const { return std::tie(layer, other_layer, id, other_id); }
};

/// Both ways, and sorted. Of each rank's links between two layers, only the first is kept.
std::vector<Contact> contacts_between(const std::vector<Index>& layer, const PoolPoints& points,
                                      const Pools::ForEachLink& for_each_link) {
  std::map<std::pair<Index, Index>, Contact> first;
  const auto offer = [&](Index from, Index to, double rise) {
    const Contact contact{layer[from], layer[to], points.id[from], points.id[to],
                          points.potential[from] + rise - points.potential[to]};
    Contact& kept = first.try_emplace({layer[from], layer[to]}, contact).first->second;
    if (contact.key() < kept.key()) kept = contact;
  };
  for_each_link([&](const Rise& link) {
    if (layer[link.from] == layer[link.to]) return;
    offer(link.from, link.to, link.pascals);
    offer(link.to, link.from, -link.pascals);
  });
  std::vector<Contact> all;
  all.reserve(first.size());
  for (const auto& [layers, contact] : first) all.push_back(contact);
  all = points.ranks.gather(std::move(all));
  std::sort(all.begin(), all.end(),
            [](const Contact& a, const Contact& b) { return a.key() < b.key(); });
  return all;
}

}  // namespace

Pools::Pools(const PoolPoints& points, const ForEachLink& for_each_link)
    : pool_(layers_of(points, for_each_link)),
      pressure_(points.potential.begin(), points.potential.end()) {
  struct Placed {
    Index pool;
    double constant;
  };
  std::map<Index, Placed> placed;
  const std::vector<Contact> contacts = contacts_between(pool_, points, for_each_link);
  for (const Contact& start : contacts) {
    if (!placed.try_emplace(start.layer, Placed{start.layer, 0}).second) continue;
    std::vector<Index> reached{start.layer};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const Placed from = placed.at(reached[next]);
      auto contact = std::partition_point(contacts.begin(), contacts.end(), [&](const Contact& c) {
        return c.layer < reached[next];
      });
      for (; contact != contacts.end() && contact->layer == reached[next]; ++contact) {
        const Placed beyond{from.pool, from.constant + contact->step};
        if (placed.try_emplace(contact->other_layer, beyond).second)
          reached.push_back(contact->other_layer);
      }
    }
  }
  for (std::size_t k = points.near.own_begin(); k < points.near.own_end(); ++k) {
    const auto layer = placed.find(pool_[k]);
    if (layer == placed.end()) continue;
    pool_[k] = layer->second.pool;
    pressure_[k] += layer->second.constant;
  }
}

}  // namespace sphbench
