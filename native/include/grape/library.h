// Makes an app a library that the core can run. Grapeshot includes this after the app's header.
#pragma once

#include <cxxabi.h>

#include <cstdlib>
#include <memory>
#include <typeinfo>

#include "grape/grape.h"

namespace grape::detail {

template <class T>
inline constexpr bool kIsVector = false;
template <class T>
inline constexpr bool kIsVector<std::vector<T>> = true;

template <class T>
std::string type_name() {
  if constexpr (std::is_same_v<T, bool>) {
    return "bool";
  } else if constexpr (std::is_arithmetic_v<T> && sizeof(T) <= 8) {
    const char* kind = std::is_floating_point_v<T> ? "float" : std::is_signed_v<T> ? "int" : "uint";
    return kind + std::to_string(8 * sizeof(T));
  } else if constexpr (kIsVector<T>) {
    return "list<" + type_name<typename T::value_type>() + ">";
  } else {
    static_assert(std::is_same_v<T, std::string>,
                  "a result, or a parameter of Init, must be a number, a string or a std::vector");
    return "string";
  }
}

template <class Context, class Manager, class... Parameters>
std::tuple<std::decay_t<Parameters>...> parameters_of(void (Context::*)(Manager&, Parameters...));

template <class Frag, class T>
T result_of(const VertexDataContext<Frag, T>*);
EmptyType result_of(const void*);

inline std::string describe_exception() {
  try {
    throw;
  } catch (const std::exception& error) {
    const std::unique_ptr<char, void (*)(void*)> name(
        __cxxabiv1::__cxa_demangle(typeid(error).name(), nullptr, nullptr, nullptr), std::free);
    return std::string(name ? name.get() : "an exception") + ": " + error.what();
  } catch (const char* text) {
    return text;
  } catch (const std::string& text) {
    return text;
  } catch (...) {
    return "something that is no std::exception";
  }
}

// Says whether the work succeeded. If the app failed, the host is told why.
template <class Work>
bool guarded(const Work& work) {
  try {
    return work(), true;
  } catch (const Stop&) {
  } catch (...) {
    host->fail(host, describe_exception().c_str());
  }
  return false;
}

// The first lines that Output prints. It is stopped by an exception once there are enough.
inline std::string printed_by(ContextBase& context) {
  struct Page : std::streambuf {
    Page() { setp(text, text + sizeof text); }
    std::string written() const { return {pbase(), pptr()}; }
    char text[8192];
  } page;
  std::ostream out(&page);
  out.exceptions(std::ios::badbit);
  try {
    context.Output(out);
  } catch (const std::exception&) {
  }
  return page.written();
}

template <class App>
class Library {
  using Frag = typename App::fragment_t;
  using Context = typename App::context_t;
  using Parameters = decltype(parameters_of(&Context::Init));
  using Result = decltype(result_of(std::declval<Context*>()));
  static constexpr size_t kCount = std::tuple_size_v<Parameters>;

 public:
  static const abi::App* describe() {
    static const std::string parameters = names(std::make_index_sequence<kCount>());
    static const std::string result = result_name();
    static const abi::App app{abi::kVersion, uses,           parameters.c_str(),
                              required(),    result.c_str(), run};
    return &app;
  }

 private:
  template <size_t... kAt>
  static std::string names(std::index_sequence<kAt...>) {
    return (std::string() + ... +
            ((kAt > 0 ? "," : "") + type_name<std::tuple_element_t<kAt, Parameters>>()));
  }

  static std::string result_name() {
    if constexpr (std::is_empty_v<Result>) {
      return "";
    } else {
      return type_name<Result>();
    }
  }

  template <size_t... kAt, class Own = Context>
  static auto init(Own& context, ParallelMessageManager& messages,
                   [[maybe_unused]] Parameters& values, std::index_sequence<kAt...>)
      -> decltype(context.Init(messages, std::get<kAt>(values)...)) {
    context.Init(messages, std::get<kAt>(values)...);
  }

  // Whether Init can be called with so many arguments, which its defaults decide.
  template <size_t kGiven>
  static auto takes(int)
      -> decltype(init(std::declval<Context&>(), std::declval<ParallelMessageManager&>(),
                       std::declval<Parameters&>(), std::make_index_sequence<kGiven>()),
                  std::true_type());
  template <size_t kGiven>
  static std::false_type takes(...);

  template <size_t kGiven = 0>
  static constexpr uint32_t required() {
    if constexpr (kGiven == kCount || decltype(takes<kGiven>(0))::value) {
      return kGiven;
    } else {
      return required<kGiven + 1>();
    }
  }

  template <size_t kRead = 0>
  static void read_and_init(Context& context, ParallelMessageManager& messages, Parameters& values,
                            [[maybe_unused]] OutArchive& bytes) {
    if constexpr (kRead < kCount) {
      if (!bytes.Empty()) {
        bytes >> std::get<kRead>(values);
        return read_and_init<kRead + 1>(context, messages, values, bytes);
      }
    }
    if constexpr (kRead >= required())
      init(context, messages, values, std::make_index_sequence<kRead>());
  }

  static void run(abi::Host* given) {
    host = given;
    guarded([] {
      const Frag frag(*host);
      ParallelMessageManager messages(*host);
      const auto app = std::make_unique<App>();
      const auto context = std::make_unique<Context>(frag);
      Parameters values;
      auto evaluate = [&](bool is_first) {
        return messages.round([&] {
          if (!is_first) return app->IncEval(frag, *context, messages);
          OutArchive bytes(host->arguments);
          read_and_init(*context, messages, values, bytes);
          app->PEval(frag, *context, messages);
        });
      };
      const auto step = [](void* state, bool is_first) {
        bool keep_going = false;
        if (!guarded([&] { keep_going = (*static_cast<decltype(evaluate)*>(state))(is_first); }))
          return abi::Step::kFailed;
        return keep_going ? abi::Step::kKeepGoing : abi::Step::kDone;
      };
      check(host->run_rounds(host, step, &evaluate));
      if constexpr (!std::is_empty_v<Result>) {
        hand_over(static_cast<VertexDataContext<Frag, Result>&>(*context).data());
        if (host->set_printed == nullptr) return;
        const std::string text = printed_by(*context);
        check(host->set_printed(host, {text.data(), text.size()}));
      }
    });
  }

  template <class Values>
  static void hand_over(const Values& values) {
    const size_t count = host->graph.inner_count;
    if (values.GetVertexRange().begin_value() != 0 || values.size() < count)
      throw std::length_error("the context's data() lacks some of the inner vertices");
    if constexpr (std::is_arithmetic_v<Result>) {
      check(host->set_result(
          host, {reinterpret_cast<const char*>(values.data()), count * sizeof(Result)}, {}));
    } else {
      static_assert(std::is_arithmetic_v<typename Result::value_type>,
                    "a result's vector must hold numbers");
      InArchive items, offsets;
      int64_t end = 0;
      offsets << end;
      for (size_t v = 0; v < count; ++v) {
        for (const typename Result::value_type item : values.data()[v]) items << item, ++end;
        offsets << end;
      }
      check(host->set_result(host, {items.GetBuffer(), items.GetSize()},
                             {offsets.GetBuffer(), offsets.GetSize()}));
    }
  }
};

}  // namespace grape::detail

#define GRAPESHOT_EXPORT(...)                                                                  \
  extern "C" __attribute__((visibility("default"))) const ::grape::abi::App* grapeshot_app() { \
    return ::grape::detail::Library<__VA_ARGS__>::describe();                                  \
  }
