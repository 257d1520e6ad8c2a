// Named values that all vertices add to in one superstep, and read in the next.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>

#include "programs/cells.h"
#include "support/communicator.h"

namespace grapeshot {

class Aggregator {
 public:
  // What programs read. `type` is the SDK's own number for the kind, the fold and the identity.
  struct Head {
    int64_t type;
    Cell previous;
  } head;

  struct Rule {
    int64_t type;
    ValueKind kind;
    Fold fold;
    Cell identity;
  };

  Aggregator(std::string_view name, Rule rule)
      : head{rule.type, rule.identity}, name_(name), rule_(rule) {}
  Aggregator(const Aggregator&) = delete;
  ~Aggregator();

  void add(Cell cell);  // consumes it

 private:
  friend class Aggregators;
  std::string name_;
  Rule rule_;
  bool filled_ = false;
  Cell current_ = 0;
  std::string appended_;
};

// One thread's aggregators.
class Aggregators {
 public:
  Aggregator* find(std::string_view name);
  Aggregator& declare(std::string_view name, Aggregator::Rule rule);

  // Gives every thread of every worker all names. With `end_of_superstep`, also makes the totals
  // the previous values, and starts again. Collective.
  static void share(std::span<Aggregators* const> threads, Communicator& communicator,
                    bool end_of_superstep);

  void persist(Archive& archive);

 private:
  void write(Bytes& bytes, bool with_values);
  void read(const Bytes& bytes);
  std::deque<Aggregator> items_;
};

}  // namespace grapeshot
