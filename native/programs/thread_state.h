// The memory that a user's program shares with the engine, one for each thread. Programs read and
// write it directly, so that nothing is called per edge. Every field is 8 bytes, and
// graphscope/udf/sdk/layout.py lists the same ones.
#pragma once

#include <cstdint>

#include "graph/types.h"
#include "programs/cells.h"

namespace grapeshot {

struct Message {
  int64_t target;
  Cell cell;
};

struct ThreadState {
  const void* graph;  // the SDK's own description
  int64_t superstep;  // -1 once the run is over
  int64_t current;    // the vertex whose method is running
  int64_t stays_active;
  Cell result;  // of Step::kCombine

  Cell* values;
  uint8_t* marks;  // PIE: updated in this round. GAS: active in the next superstep
  Cell* edge_values;
  const uint32_t *in_degrees, *out_degrees;
  int64_t *folds, *strategies;  // PIE, by label; -1 if not set
  void** state;                 // the program's own attributes

  // The vertices to work on, and which of `inbox` are each one's messages.
  const LocalId* active;
  const int64_t *firsts, *counts;
  const Cell* inbox;

  // Combined messages by target, and the targets that have one. GAS gathers into the first two.
  Cell* slots;
  uint8_t* filled;
  LocalId* touched;
  int64_t touched_count;
  LocalId* awake;
  int64_t awake_count;

  // Messages that are not combined. In PIE, the ones that arrived.
  Message* messages;
  int64_t message_count, message_capacity;
};

// What the engine asks of a program. Most take a range: of vertices for kInit, or else of `active`.
enum class Step : int64_t {
  kStart,
  kFinish,
  kInit,
  kCombine,  // takes two cells
  kCompute,
  kPEval,
  kIncEval,
  kGather,
  kApply,
  kScatter,
};

}  // namespace grapeshot
