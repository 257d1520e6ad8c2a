#include "programs/cpp_app.h"

#include <exception>

namespace grapeshot {
namespace {

namespace abi = grape::abi;

abi::Span span_of(const Bytes& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

Buffer<uint8_t> copied(abi::Span bytes) {
  return copy_of(std::span(reinterpret_cast<const uint8_t*>(bytes.data), bytes.size));
}

struct Session : abi::Host, App {
  Session(const Job& given, CppLayout& own) : abi::Host{}, job(given), layout(own) {}

  void peval(Round& now) override { evaluate(now, true); }
  void inceval(Round& now) override { evaluate(now, false); }

  void evaluate(Round& now, bool is_first) {
    round = &now;
    now.keep_going = step(app, is_first) == abi::Step::kKeepGoing;
    round = nullptr;
    throw_any_failure();
  }

  // Also if the app has caught what was meant to stop it.
  void throw_any_failure() const {
    if (failure) std::rethrow_exception(failure);
    stop.check();
  }

  Messages& messages() const {
    if (round == nullptr) throw CppFailure("messages can only be used in Init, PEval and IncEval");
    return round->messages;
  }

  const Job& job;
  CppLayout& layout;
  const Cancellation& stop = *cancellation;
  abi::Step (*step)(void*, bool) = nullptr;
  void* app = nullptr;
  Round* round = nullptr;
  std::vector<Bytes> gathered;
  CppResult result;
  std::mutex failure_lock;
  std::exception_ptr failure;  // the first
};

// Keeps an exception for later, since none may pass through the app's code.
template <class Work>
bool attempt(abi::Host* host, Work&& work) noexcept {
  Session& session = *static_cast<Session*>(host);
  try {
    return work(session), true;
  } catch (...) {
    const std::lock_guard lock(session.failure_lock);
    if (!session.failure) session.failure = std::current_exception();
    return false;
  }
}

void provide_functions(abi::Host& table) {
  table.run_rounds = [](abi::Host* host, abi::Step (*step)(void*, bool), void* app) {
    return attempt(host, [&](Session& own) { own.step = step, own.app = app, run(own, own.job); });
  };
  table.on_threads = [](abi::Host* host, void (*task)(void*, uint32_t), void* state) {
    return attempt(host, [&](Session& own) {
      on_threads(own.threads, [&](size_t tid) { task(state, static_cast<uint32_t>(tid)); });
    });
  };
  table.is_cancelled = [](abi::Host* host) { return static_cast<Session*>(host)->stop.is_set(); };
  table.outer_lists = [](abi::Host* host, bool incoming) {
    const abi::Lists* lists = nullptr;
    attempt(host, [&](Session& own) {
      lists = &own.layout.outer_lists(incoming ? Direction::kIn : Direction::kOut);
    });
    return lists;
  };
  table.send = [](abi::Host* host, uint32_t fid, abi::Span bytes, uint64_t count) {
    return attempt(host, [&](Session& own) {
      own.messages().write_to(fid, count).append_raw(bytes.data, bytes.size);
    });
  };
  table.received = [](abi::Host* host, uint32_t fid) {
    abi::Span bytes{};
    attempt(host, [&](Session& own) { bytes = span_of(own.messages().arrived()[fid]); });
    return bytes;
  };
  table.all_gather = [](abi::Host* host, abi::Span mine, abi::Span* all) {
    return attempt(host, [&](Session& own) {
      if (omp_in_parallel())
        throw CppFailure("a Communicator can't be used within a parallel loop");
      std::vector<Bytes> parts(own.job.fragment.count);
      for (Bytes& part : parts) part.append_raw(mine.data, mine.size);
      own.gathered = own.job.communicator.all_to_all(std::move(parts));
      std::ranges::transform(own.gathered, all, span_of);
    });
  };
  table.set_result = [](abi::Host* host, abi::Span values, abi::Span offsets) {
    return attempt(host, [&](Session& own) { own.result = {copied(values), copied(offsets), {}}; });
  };
  table.set_printed = [](abi::Host* host, abi::Span text) {
    return attempt(host, [&](Session& own) { own.result.printed = copied(text); });
  };
  table.fail = [](abi::Host* host, const char* message) {
    attempt(host, [&](Session&) { throw CppFailure(message); });
  };
}

}  // namespace

CppResult run_cpp_app(const Job& job, const abi::App& app, CppLayout& layout,
                      const abi::Graph& graph, std::string_view arguments, bool wants_printed) {
  Session session(job, layout);
  session.graph = graph;
  session.arguments = {arguments.data(), arguments.size()};
  session.threads = static_cast<uint32_t>(thread_count());
  provide_functions(session);
  if (!wants_printed) session.set_printed = nullptr;
  app.run(&session);
  session.throw_any_failure();
  return std::move(session.result);
}

}  // namespace grapeshot
