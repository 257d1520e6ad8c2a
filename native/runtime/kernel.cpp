#include "runtime/kernel.h"

namespace grapeshot {
namespace {

std::multimap<std::string, const Kernel*>& registry() {
  static std::multimap<std::string, const Kernel*> kernels;
  return kernels;
}

}  // namespace

void Kernel::register_as(const char* name) const { registry().emplace(name, this); }

const Kernel& Kernel::named(const std::string& name) {
  if (const size_t count = registry().count(name); count != 1) {
    throw std::logic_error(std::to_string(count) + " kernels are named " + name);
  }
  return *registry().find(name)->second;
}

Results Kernel::operator()(const Job& job, const Arguments& arguments) const {
  for (const auto& [name, _] : arguments) {
    if (std::ranges::count(names_, name) == 0) {
      throw std::logic_error("the kernel has no parameter " + name);
    }
  }
  Results results = call_(job, arguments);
  if (job.stats.rounds == 0) job.stats.rounds = 1;  // a kernel of one pass needs no round loop
  return results;
}

}  // namespace grapeshot
