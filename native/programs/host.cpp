#include "programs/host.h"

namespace grapeshot {
namespace {

// Arcs and vertices below which one thread is faster than several.
constexpr uint64_t kSerialWork = 2048;
constexpr size_t kLargestBlock = 64;

}  // namespace

Thread*& running_thread() {
  thread_local Thread* thread = nullptr;
  return thread;
}

void Thread::grow_messages() {
  Buffer<Message> larger(std::max<size_t>(1024, 2 * message_storage.size()));
  std::copy_n(message_storage.data(), message_count, larger.data());
  message_storage = std::move(larger);
  messages = message_storage.data();
  message_capacity = static_cast<int64_t>(message_storage.size());
}

void Thread::push_message(Message message) {
  if (message_count == message_capacity) grow_messages();
  messages[message_count++] = message;
}

void Thread::clear_mail() {
  if (message_kind == ValueKind::kText) {
    for (int64_t i = 0; i < message_count; ++i) drop(message_kind, messages[i].cell);
    for (const Stray& stray : strays) drop(message_kind, stray.cell);
  }
  message_count = 0;
  strays.clear();
}

Host::Host(const Fragment& fragment, Program program)
    : fragment_(fragment),
      program_(std::move(program)),
      values_(program_.value_kind, fragment.vertex_count()) {
  for (size_t i = 0; i < (program_.threaded ? thread_count() : 1); ++i) {
    Thread& thread = *threads_.emplace_back(std::make_unique<Thread>(*this, program_.message_kind));
    thread.graph = program_.graph;
    thread.values = values_.data();
    thread.current = -1;
  }
}

bool Host::execute(const Job& job) {
  call(Step::kStart, first_thread());
  if (job.checkpoints && !unsavable_.empty()) {
    throw std::invalid_argument(
        "the app can't be checkpointed, as compiled code can save only numbers, and its attribute "
        "'" +
        unsavable_ + "' is none; decorate it with compile=False, or keep its state in values");
  }
  run(*this, job);
  return converged_;
}

void Host::finish() {
  set_superstep(-1);
  call(Step::kFinish, first_thread());
}

void Host::allocate_state(size_t attribute, size_t bytes, std::string_view obstacle) {
  if (!obstacle.empty()) unsavable_ = obstacle;
  state_.emplace_back(bytes);
  state_table_.resize(std::max(state_table_.size(), attribute + 1));
  state_table_[attribute] = state_.back().data();
  for (auto& thread : threads_) thread->state = state_table_.data();
}

bool Host::persist(Archive& archive) {
  archive(values_);
  for (auto& attribute : state_) archive(attribute);
  for (auto& thread : threads_) {
    archive(thread->superstep, thread->aggregators, thread->declared);
    const size_t messages = archive.count(thread->message_count);
    while (static_cast<size_t>(thread->message_count) < messages) thread->push_message({});
    for (Message& message : std::span(thread->messages, messages)) {
      archive(message.target);
      persist_cell(program_.message_kind, message.cell, archive);
    }
  }
  return true;
}

void Host::call(Step step, Thread& thread, int64_t first, int64_t second) {
  struct Scope {
    Thread* outer;
    ~Scope() { running_thread() = outer; }
  } scope{std::exchange(running_thread(), &thread)};
  program_.step(step, thread, first, second);
}

void Host::call_on_range(Step step, size_t count, uint64_t work) {
  const size_t threads = work < kSerialWork ? 1 : threads_.size();
  // Cancelling waits for a block to end, and interpreted code is slow.
  const size_t largest = program_.threaded ? kLargestBlock : 1;
  const size_t block =
      threads == 1 ? largest : std::clamp<size_t>(count / (8 * threads), 1, largest);
  const Cancellation& stop = *cancellation;
  on_threads(threads, [&](size_t thread) {
    for (size_t begin = thread * block; begin < count; begin += threads * block) {
      stop.check();
      call(step, *threads_[thread], static_cast<int64_t>(begin),
           static_cast<int64_t>(std::min(count, begin + block)));
    }
  });
}

Cell Host::combine(Thread& thread, Cell first, Cell second) {
  call(Step::kCombine, thread, first, second);
  drop(program_.message_kind, first);
  drop(program_.message_kind, second);
  return thread.result;
}

void Host::set_superstep(int64_t superstep) {
  for (auto& thread : threads_) thread->superstep = superstep;
}

void Host::share_aggregators(Communicator& communicator, bool end_of_superstep) {
  std::vector<Aggregators*> all;
  for (auto& thread : threads_) all.push_back(&thread->aggregators);
  Aggregators::share(all, communicator, end_of_superstep);
}

bool Host::stops_at_limit(Communicator& communicator, bool unfinished) {
  if (superstep() < program_.last_superstep) return false;
  converged_ = communicator.all_reduce(int{unfinished}) == 0;
  return true;
}

}  // namespace grapeshot
