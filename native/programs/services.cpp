#include "programs/services.h"

#include <bit>
#include <charconv>
#include <cstdlib>
#include <stdexcept>

#include "programs/host.h"
#include "programs/python_numbers.h"
#include "support/reals.h"

namespace grapeshot {
namespace {

using Word = int64_t;

std::string_view text_at(Word address, Word length) {
  return {reinterpret_cast<const char*>(address), static_cast<size_t>(length)};
}

template <class T>
Word address_of(T* pointer) {
  return reinterpret_cast<Word>(pointer);
}

Word note_site(Thread& thread, Word site) {
  constexpr size_t kMostSites = 64;
  if (thread.fault.sites.size() < kMostSites) thread.fault.sites.push_back(site);
  return 0;
}

Word note_fault(Thread& thread, Word first, Word second, Word address, Word length) {
  thread.fault = {first, second, std::string(text_at(address, length)), {}};
  return 0;
}

Word new_text(Thread&, Word address, Word length) { return make_text(text_at(address, length)); }

// Its characters are for the caller to write.
Word blank_text(Thread&, Word length) { return make_blank_text(length); }

Word drop_text(Thread&, Word cell) {
  drop(ValueKind::kText, cell);
  return 0;
}

// Returns a text cell, which the caller drops.
Word format_number(Thread&, Word cell, Word is_real) {
  return make_text(is_real ? std::to_string(std::bit_cast<double>(cell)) : std::to_string(cell));
}

// Returns the address of the number, or 0 if the text is none, or 1 if it is out of range.
Word parse_number(Thread& thread, Word address, Word length, Word is_real) {
  std::string_view text = text_at(address, length);
  while (!text.empty() && std::isspace(static_cast<unsigned char>(text.front())))
    text.remove_prefix(1);
  while (!text.empty() && std::isspace(static_cast<unsigned char>(text.back())))
    text.remove_suffix(1);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const char* end = text.data() + text.size();
  double real = 0;
  const auto [stop, error] =
      is_real ? read_real(text, real) : std::from_chars(text.data(), end, thread.parsed);
  if (is_real) thread.parsed = std::bit_cast<Cell>(real);
  if (error == std::errc::invalid_argument || stop != end) return 0;
  return error == std::errc() ? address_of(&thread.parsed) : 1;
}

Word hash_text(Thread&, Word address, Word length) {
  return static_cast<Word>(hash_of(text_at(address, length)) >> 2);
}

Word find_vertex(Thread& thread, Word label, Word address, Word length) {
  const auto found = thread.host.program().names->find(label, text_at(address, length));
  return found ? Word{*found} : -1;
}

// The address of a declared name's vertex, which starts unset.
Word declared_vertex(Thread& thread, Word slot) {
  if (std::ssize(thread.declared) <= slot) thread.declared.resize(slot + 1, -1);
  return address_of(&thread.declared[slot]);
}

Word grow_messages(Thread& thread) {
  thread.grow_messages();
  return 0;
}

Word post(Thread& thread, Word label, Word address, Word length) {
  thread.push_stray({label, std::string(text_at(address, length))});
  return 0;
}

Word prepare_edge_values(Thread& thread) {
  thread.host.prepare_edge_values(thread);
  return 0;
}

Word number_of_edge(Thread& thread, Word is_incoming, Word arc) {
  return thread.host.edge_number(is_incoming ? Direction::kIn : Direction::kOut, arc);
}

Word count_visit(Thread& thread, Word vertex) {
  thread.visits.resize(thread.host.fragment().vertex_count());
  return thread.visits[vertex]++;
}

TwisterState twister_at(Word address) {
  return TwisterState(reinterpret_cast<uint32_t*>(address), TwisterState::extent);
}

Word seed_stream(Thread&, Word address, Word seed) {
  seed_twister(twister_at(address), seed);
  return 0;
}

Word fill_stream(Thread&, Word address, Word key) {
  fill_twister(twister_at(address), key);
  return 0;
}

Word mix_keys(Thread&, Word first, Word second) {
  return mix(mix(first + uint64_t{1}) + second) >> 1;
}

// These three return any 64 bits, and never fail. A wide integer comes as its low and high words.
Word round_real(Thread&, Word cell, Word places) {
  return std::bit_cast<Word>(round_to_places(std::bit_cast<double>(cell), places));
}

Uint128 wide(Word low, Word high) { return Uint128{uint64_t(high)} << 64 | uint64_t(low); }

Word divide_exactly(Thread&, Word low, Word high, Word by_low, Word by_high) {
  return std::bit_cast<Word>(true_quotient(wide(low, high), wide(by_low, by_high)));
}

Word divide_wide(Thread&, Word low, Word high, Word by_low, Word by_high, Word half) {
  return static_cast<Word>(wide(low, high) / wide(by_low, by_high) >> 64 * half);
}

Word allocate_state(Thread& thread, Word attribute, Word bytes, Word obstacle, Word length) {
  thread.host.allocate_state(attribute, bytes, text_at(obstacle, length));
  return 0;
}

Word check_cancelled(Thread&) {
  cancellation->check();
  return 0;
}

Word declare_aggregator(Thread& thread, Word address, Word length, Word type, Word kind, Word fold,
                        Word identity) {
  thread.aggregators.declare(text_at(address, length),
                             {type, ValueKind(kind), Fold(fold), identity});
  return 0;
}

Word find_aggregator(Thread& thread, Word address, Word length) {
  Aggregator* found = thread.aggregators.find(text_at(address, length));
  return found ? address_of(&found->head) : 0;
}

Word aggregate(Thread&, Word head, Word cell) {
  reinterpret_cast<Aggregator*>(head)->add(cell);  // the head is its first member
  return 0;
}

template <auto kFunction, class... Words>
Word guarded(Words... words) noexcept {
  Thread* thread = running_thread();
  if (thread == nullptr) return kServiceFailed;
  try {
    return kFunction(*thread, words...);
  } catch (const std::bad_alloc&) {
    thread->fault = {};
  } catch (const Cancelled&) {
    thread->fault = {0, 0, "cancelled", {}};
  } catch (const std::exception& error) {
    thread->fault = {0, 0, error.what(), {}};
  }
  return kServiceFailed;
}

template <auto kFunction, class... Words>
uintptr_t exported(Word (*)(Thread&, Words...)) {
  return reinterpret_cast<uintptr_t>(&guarded<kFunction, Words...>);
}

template <auto kFunction>
uintptr_t exported() {
  return exported<kFunction>(kFunction);
}

}  // namespace

std::map<std::string, uintptr_t> service_addresses() {
  return {
      {"aggregate", exported<aggregate>()},
      {"allocate_state", exported<allocate_state>()},
      {"blank_text", exported<blank_text>()},
      {"check_cancelled", exported<check_cancelled>()},
      {"count_visit", exported<count_visit>()},
      {"declare_aggregator", exported<declare_aggregator>()},
      {"declared_vertex", exported<declared_vertex>()},
      {"divide_exactly", exported<divide_exactly>()},
      {"divide_wide", exported<divide_wide>()},
      {"drop_text", exported<drop_text>()},
      {"fill_stream", exported<fill_stream>()},
      {"find_aggregator", exported<find_aggregator>()},
      {"find_vertex", exported<find_vertex>()},
      {"format_number", exported<format_number>()},
      {"grow_messages", exported<grow_messages>()},
      {"hash_text", exported<hash_text>()},
      {"mix_keys", exported<mix_keys>()},
      {"new_text", exported<new_text>()},
      {"note_fault", exported<note_fault>()},
      {"note_site", exported<note_site>()},
      {"number_of_edge", exported<number_of_edge>()},
      {"parse_number", exported<parse_number>()},
      {"post", exported<post>()},
      {"prepare_edge_values", exported<prepare_edge_values>()},
      {"round_real", exported<round_real>()},
      {"seed_stream", exported<seed_stream>()},
  };
}

}  // namespace grapeshot
