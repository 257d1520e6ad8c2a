// Names each group of vertices after its least member.
#pragma once

#include "graph/id_index.h"
#include "runtime/exchange.h"

namespace grapeshot {

// Inner vertices with equal keys are a group, across all fragments. Collective.
inline Buffer<Ordinal> least_in_groups(const Job& job, std::span<const int64_t> keys,
                                       std::span<const Ordinal> ordinals) {
  struct Groups {
    IdIndex<int64_t> codes;
    std::vector<Ordinal> least;
    uint32_t add(int64_t key, Ordinal member) {
      const uint32_t code = codes.insert(key);
      if (code == least.size()) least.push_back(member);
      least[code] = std::min(least[code], member);
      return code;
    }
  } own, dealt;
  std::vector<uint32_t> code_of(ordinals.size());
  for (size_t v = 0; v < ordinals.size(); ++v) code_of[v] = own.add(keys[v], ordinals[v]);

  if (job.fragment.count > 1) {  // the groups are dealt out, and each hears from all its parts
    struct Part {
      int64_t key;
      Ordinal least;
      uint32_t code;
    };
    Exchange<Part> parts(job), replies(job);
    for (uint32_t code = 0; code < own.least.size(); ++code) {
      const int64_t key = own.codes.keys()[code];
      parts.send(static_cast<uint32_t>((hash_of(key) >> 32) % job.fragment.count),
                 {key, own.least[code], code});
    }
    std::vector<std::pair<Part, uint32_t>> heard;
    parts.deliver([&](const Part& part, uint32_t sender) {
      dealt.add(part.key, part.least), heard.emplace_back(part, sender);
    });
    for (const auto& [part, sender] : heard)
      replies.send(sender, {part.key, dealt.least[*dealt.codes.find(part.key)], part.code});
    replies.deliver([&](const Part& part, uint32_t) { own.least[part.code] = part.least; });
  }
  return tabulate(ordinals.size(), [&](size_t v) { return own.least[code_of[v]]; });
}

}  // namespace grapeshot
