#include "programs/aggregators.h"

#include <stdexcept>

namespace grapeshot {

Aggregator::~Aggregator() {
  drop(rule_.kind, head.previous);
  drop(rule_.kind, current_);
}

void Aggregator::add(Cell cell) {
  if (rule_.fold == Fold::kAppend) {
    appended_ += text_of(cell);
    drop(rule_.kind, cell);
  } else {
    fold_into(current_, cell, rule_.kind, filled_ ? rule_.fold : Fold::kOverwrite);
  }
  filled_ = true;
}

Aggregator* Aggregators::find(std::string_view name) {
  for (Aggregator& item : items_) {
    // Programs ask for each vertex, and on short names this loop beats a call.
    if (std::ranges::equal(item.name_, name, [](char a, char b) { return a == b; })) return &item;
  }
  return nullptr;
}

Aggregator& Aggregators::declare(std::string_view name, Aggregator::Rule rule) {
  Aggregator* item = find(name);
  if (item && item->rule_.type != rule.type) {
    throw std::invalid_argument("the aggregator '" + std::string(name) +
                                "' was registered with two types; give each type its own name");
  }
  return item ? *item : items_.emplace_back(name, rule);
}

void Aggregators::write(Bytes& bytes, bool with_values) {
  for (Aggregator& item : items_) {
    bytes.append_text(item.name_);
    bytes.append(item.rule_);
    const bool has_value = with_values && std::exchange(item.filled_, false);
    bytes.append(has_value);
    if (has_value && item.rule_.fold == Fold::kAppend) {
      bytes.append_text(std::exchange(item.appended_, {}));
    } else if (has_value) {
      write_cell(item.rule_.kind, item.current_, bytes);
    }
  }
}

void Aggregators::read(const Bytes& bytes) {
  for (ByteReader reader(bytes); !reader.done();) {
    const std::string_view name = reader.read_text();
    Aggregator& item = declare(name, reader.read<Aggregator::Rule>());
    if (reader.read<bool>()) item.add(read_cell(item.rule_.kind, reader));
  }
}

void Aggregators::persist(Archive& archive) {
  for (size_t at = 0, count = archive.count(items_.size()); at < count; ++at) {
    std::string name = archive.is_restoring() ? "" : items_[at].name_;
    Aggregator::Rule rule = archive.is_restoring() ? Aggregator::Rule{} : items_[at].rule_;
    archive(name, rule);
    Aggregator& item = declare(name, rule);
    archive(item.filled_, item.appended_);
    persist_cell(rule.kind, item.head.previous, archive);
    persist_cell(rule.kind, item.current_, archive);
  }
}

void Aggregators::share(std::span<Aggregators* const> threads, Communicator& communicator,
                        bool end_of_superstep) {
  Aggregators local, all;
  for (Aggregators* thread : threads) {
    Bytes bytes;
    thread->write(bytes, end_of_superstep);
    local.read(bytes);
  }
  if (communicator.all_reduce(local.items_.size()) == 0) return;
  Bytes mine;
  local.write(mine, true);
  std::vector<Bytes> copies(communicator.size());
  for (Bytes& copy : copies) copy.append_raw(mine.data(), mine.size());
  for (const Bytes& bytes : communicator.all_to_all(std::move(copies))) all.read(bytes);

  for (Aggregator& total : all.items_) {
    const ValueKind kind = total.rule_.kind;
    if (total.rule_.fold == Fold::kAppend) total.current_ = make_text(total.appended_);
    for (Aggregators* thread : threads) {
      Aggregator& item = thread->declare(total.name_, total.rule_);
      if (!end_of_superstep) continue;
      const Cell value = duplicate(kind, total.filled_ ? total.current_ : total.rule_.identity);
      drop(kind, std::exchange(item.head.previous, value));
    }
  }
}

}  // namespace grapeshot
