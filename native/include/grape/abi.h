// All that a compiled app and Grapeshot's core know of each other. Apps do not use it themselves.
//
// No exception crosses it. Any change to this file needs a new kVersion.
#pragma once

#include <cstddef>
#include <cstdint>

namespace grape::abi {

inline constexpr uint32_t kVersion = 1;

// What an app's code refers to. The core prepares nothing else.
enum Use : uint32_t {
  kOutgoing = 1,
  kIncoming = 2,
  kSplitLists = 4,
  kEdgeData = 8,
  kVertexData = 16,
  kMirrorsAsSource = 32,
  kMirrorsAsTarget = 64,
};

struct Span {
  const char* data;
  size_t size;
};

// Numbers of one type. For text, `items` are the offsets into `characters`.
struct Column {
  const void* items;
  const char* characters;
};

// One direction of some vertices' edges, as compressed sparse rows.
struct Lists {
  const uint64_t* offsets;
  const uint64_t* splits;  // where each row's outer neighbours start; null if there are none
  const uint32_t* neighbours;
  const void* data;  // for each arc its value, or if that is text its row of `edge_text`
};

// A copy of an inner vertex on another fragment.
struct Mirror {
  uint32_t fragment, vertex;
  uint32_t roles;  // kMirrorsAsSource and kMirrorsAsTarget
};

struct Graph {
  uint32_t fid, fnum, directed;
  uint32_t inner_count, vertex_count;
  uint64_t total_vertices;
  const uint64_t* outer_gids;  // fragment << 32 | local id there, ascending
  Column ids, vertex_data, edge_text;
  Lists lists[2];  // of the inner vertices: outgoing, incoming
  uint64_t arc_counts[2];
  const uint64_t* mirror_offsets;  // by inner vertex; null if there are no mirrors
  const Mirror* mirrors;
};

enum class Step : int { kDone, kKeepGoing, kFailed };

// A function that returns false or null has failed, and the app must then return at once.
struct Host {
  Graph graph;
  Span arguments;  // for Init, as an InArchive has them
  uint32_t threads;

  // Calls step(app, is_first) once for each round.
  bool (*run_rounds)(Host*, Step (*step)(void*, bool), void* app);
  bool (*on_threads)(Host*, void (*task)(void*, uint32_t), void* state);
  bool (*is_cancelled)(Host*);
  // The edges between the outer vertices and the inner ones. Threads may call it together.
  const Lists* (*outer_lists)(Host*, bool incoming);
  bool (*send)(Host*, uint32_t fid, Span bytes, uint64_t messages);
  Span (*received)(Host*, uint32_t fid);
  // Fills in `all` for each fragment. Those bytes are valid until the next call.
  bool (*all_gather)(Host*, Span mine, Span* all);
  // For the inner vertices. Text and lists come with the offset at which each one starts.
  bool (*set_result)(Host*, Span values, Span offsets);
  // The start of what the context's Output prints. Null unless the core wants to compare it.
  bool (*set_printed)(Host*, Span text);
  void (*fail)(Host*, const char* message);
};

// What a library's function `grapeshot_app` returns. Types are spelled "int32" or "list<string>".
struct App {
  uint32_t version, uses;
  const char* parameters;  // Init's types, between commas
  uint32_t required;       // how many of them have no default
  const char* result;      // empty if there is none
  void (*run)(Host*);
};

}  // namespace grape::abi
