#include "programs/host.h"

namespace grapeshot {

Thread*& running_thread() {
  thread_local Thread* thread = nullptr;
  return thread;
}

Thread::Thread(Host& owner, const RowType& type)
    : ThreadState{}, host(owner), message_type(type), scratch_row(type, 1) {
  scratch = scratch_row.data();
}

void Thread::grow_messages() {
  const int64_t capacity = std::max<int64_t>(1024, 2 * message_capacity);
  Buffer<Cell> larger(capacity * (1 + message_type.width()));
  std::copy(messages, message(message_count), larger.data());
  message_storage = std::move(larger);
  messages = message_storage.data(), message_capacity = capacity;
}

Cell* Thread::push_message(int64_t target) {
  if (message_count == message_capacity) grow_messages();
  Cell* const entry = message(message_count++);
  entry[0] = target;
  message_type.forget(entry + 1);
  return entry + 1;
}

void Thread::push_stray(Stray stray) {
  stray_cells.resize((strays.size() + 1) * message_type.width());
  strays.push_back(std::move(stray));
  message_type.move(scratch, stray_row(strays.size() - 1));
}

void Thread::clear_strays() {
  for (size_t at = 0; at < strays.size(); ++at) message_type.clear(stray_row(at));
  strays.clear();
}

void Thread::clear_mail() {
  for (int64_t at = 0; message_type.has_text() && at < message_count; ++at)
    message_type.clear(message(at) + 1);
  message_count = 0;
  clear_strays();
}

Host::Host(const Fragment& fragment, Program program)
    : fragment_(fragment),
      program_(std::move(program)),
      values_(program_.value_type, fragment.vertex_count()) {
  for (size_t i = 0; i < (program_.threaded ? thread_count() : 1); ++i) {
    Thread& thread = *threads_.emplace_back(std::make_unique<Thread>(*this, program_.message_type));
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
    for (size_t at = 0; at < messages; ++at) {
      if (archive.is_restoring()) thread->push_message(0);
      archive(*thread->message(at));
      program_.message_type.persist(thread->message(at) + 1, archive);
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

void Host::for_blocks(size_t count, uint64_t work, size_t largest,
                      const std::function<void(Thread&, size_t, size_t)>& body) {
  const size_t threads = work < kSerialWork ? 1 : threads_.size();
  const size_t block =
      threads == 1 ? largest : std::clamp<size_t>(count / (8 * threads), 1, largest);
  const Cancellation& stop = *cancellation;
  on_threads(threads, [&](size_t thread) {
    const Following following(&stop);
    for (size_t begin = thread * block; begin < count; begin += threads * block) {
      stop.check();
      body(*threads_[thread], begin, std::min(count, begin + block));
    }
  });
}

void Host::call_on_range(Step step, size_t count, uint64_t work) {
  for_blocks(count, work, cancelling_grain(), [&](Thread& thread, size_t begin, size_t end) {
    call(step, thread, static_cast<int64_t>(begin), static_cast<int64_t>(end));
  });
}

uint64_t Host::edge_number(Direction direction, uint64_t arc) {
  const Adjacency& list = fragment_.edges(direction);
  std::call_once(is_numbered_[fragment_.directed && direction == Direction::kIn],
                 [&] { list.edge_numbers(); });
  return list.edge_numbers()[arc];
}

void Host::set_superstep(int64_t superstep) {
  for (auto& thread : threads_) thread->superstep = superstep, thread->visits.clear();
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
