#include "algorithms/community/level.h"

#include "graph/fragment_builder.h"
#include "primitives/strength.h"

namespace grapeshot {

Level::Level(const Fragment& graph, std::array<Weights, 2> weights,
             std::span<const Ordinal> ordinals)
    : fragment(&graph),
      volumes(graph.inner_count),
      least(copy_of(ordinals)),
      lists_(graph.all_lists()),
      weights_(weights) {
  graph.for_inner([&](LocalId v) {
    const double out = strength(*lists_[0], v, weights[0]);
    volumes[v] = {out, graph.directed ? strength(*lists_[1], v, weights[1]) : out};
  });
}

Level::Level(const Job& job, Csr lists, Buffer<double> weights, std::vector<Address> mirrors)
    : own_fragment_(std::make_unique<Fragment>()), own_weights_(std::move(weights)) {
  own_fragment_->outgoing = Adjacency{std::move(lists), {}};
  own_fragment_->outer_addresses = std::move(mirrors);
  complete(job);
}

void Level::complete(const Job& job) {
  Fragment& own = *own_fragment_;
  own.index = job.fragment.index, own.count = job.fragment.count, own.directed = false;
  own.inner_count = static_cast<LocalId>(own.outgoing->offsets.size() - 1);
  complete_fragment(own, false, job.communicator);
  fragment = &own, lists_ = own.all_lists(), weights_ = {own_weights_.data()};
}

void Level::persist(Archive& archive, const Job& job) {
  bool is_contracted = own_fragment_ != nullptr;
  archive(is_contracted);
  if (!is_contracted) return;
  if (archive.is_restoring())
    own_fragment_ = std::make_unique<Fragment>(), own_fragment_->outgoing.emplace();
  archive.resizing(own_fragment_->outgoing->offsets),
      archive.resizing(own_fragment_->outgoing->neighbours);
  archive.resizing(own_weights_), archive.resizing(volumes), archive.resizing(least);
  archive(own_fragment_->outer_addresses);
  if (archive.is_restoring()) complete(job);
}

Partition::Partition(const Job& job, const Level& level, const Buffer<VertexName>* given)
    : numbers(job.fragment),
      community(
          tabulate(job.fragment.vertex_count(), [](size_t v) { return static_cast<LocalId>(v); })),
      volumes(numbers.size()) {
  if (given) {
    const Buffer<VertexName> names = with_mirrors(job, [&](LocalId v) { return (*given)[v]; });
    for (size_t v = 0; v < names.size(); ++v) community[v] = number_of(names[v]);
  }
  std::vector<Change> changes;
  for (LocalId v = 0; v < job.fragment.inner_count; ++v)
    add(community[v], level.volumes[v], changes);
  settle(job, changes, [](LocalId) {});
}

LocalId Partition::number_of(VertexName name) {
  const LocalId number = numbers.insert(name);
  volumes.resize(numbers.size());
  return number;
}

void Partition::add(LocalId number, Volume volume, std::vector<Change>& remote) {
  numbers.is_inner(number) ? volumes[number] += volume : remote.push_back({number, volume});
}

void Partition::settle(const Job& job, std::span<const Change> remote,
                       const std::function<void(LocalId)>& changed) {
  if (job.fragment.count == 1) return;
  OwnerMessages<Volume> changes(job);
  for (const auto& [number, volume] : remote) changes.send(numbers.name_of(number), volume);
  changes.deliver(
      [&](LocalId number, Volume volume) { volumes[number] += volume, changed(number); });

  // Only the communities that a local vertex is in are worth asking for.
  std::vector<bool> is_asked(numbers.size());
  std::vector<LocalId> asked;
  for (LocalId number : community) {
    if (!numbers.is_inner(number) && !is_asked[number])
      is_asked[number] = true, asked.push_back(number);
  }
  const Buffer<Volume> totals = ask_owners(
      job, asked.size(), [&](size_t i) { return numbers.name_of(asked[i]); },
      [&](LocalId number) { return volumes[number]; });
  for (size_t i = 0; i < asked.size(); ++i) volumes[asked[i]] = totals[i];
}

}  // namespace grapeshot
