// The memory that a user's program shares with the engine, one for each thread. Programs read and
// write it directly, so that nothing is called per edge. Every field is 8 bytes, and
// graphscope/udf/sdk/layout.py lists the same ones.
#pragma once

#include <cstdint>

#include "graph/types.h"
#include "programs/cells.h"

namespace grapeshot {

struct ThreadState {
  const void* graph;  // the SDK's own description
  int64_t superstep;  // -1 once the run is over
  int64_t current;    // the vertex whose method is running
  int64_t stays_active;
  Cell* scratch;  // one message, on its way to a service

  Cell* values;
  uint8_t* marks;  // PIE: updated in this round. GAS: active in the next superstep
  // GAS has them by edge. Pregel has them by arc, once a thread has asked for them.
  Cell* edge_values;
  uint8_t* edge_marks;  // Pregel: which were set
  int64_t uses_edge_values;
  const uint32_t *in_degrees, *out_degrees;
  int64_t *folds, *strategies;  // PIE, by label; -1 if not set
  void** state;                 // the program's own attributes

  // The vertices to work on, and which of `inbox` are each one's messages.
  const LocalId* active;
  const int64_t *firsts, *counts;
  Cell* inbox;

  // Pregel: what each vertex is sending to all its neighbours, and which ones this thread has run.
  Cell* broadcasts;
  uint8_t* has_broadcast;
  LocalId* broadcasters;
  int64_t broadcaster_count;
  // If the last superstep's are pulled, `firsts` and `counts` are of `senders`, the rows of
  // `pulled`.
  int64_t is_pulling, last_sender;
  const LocalId* senders;
  const Cell* pulled;

  // Combined messages by target, and the targets that have one. GAS gathers into the first two.
  Cell* slots;
  uint8_t* filled;
  LocalId* touched;
  int64_t touched_count;
  LocalId* awake;
  int64_t awake_count;

  // Messages that are not combined, each after its target. In PIE, the ones that arrived.
  Cell* messages;
  int64_t message_count, message_capacity;
};

// What the engine asks of a program. Most take a range: of vertices for kInit, or else of `active`.
enum class Step : int64_t {
  kStart,
  kFinish,
  kInit,
  kCombine,  // takes the addresses of two rows, and replaces the first
  kCompute,
  kPEval,
  kIncEval,
  kGather,
  kApply,
  kScatter,
  kPush,  // takes a range of `broadcasters`
};

}  // namespace grapeshot
