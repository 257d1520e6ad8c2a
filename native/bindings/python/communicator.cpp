// Lets the core use a communicator that is written in Python, so that it links no MPI.

#include "bindings/python/bindings.h"

namespace grapeshot::python {
namespace {

class PythonCommunicator : public Communicator {
 public:
  explicit PythonCommunicator(py::object peer)
      : rank_(peer.attr("rank").cast<uint32_t>()),
        size_(peer.attr("size").cast<uint32_t>()),
        peer_(std::move(peer)) {}

  uint32_t rank() const override { return rank_; }
  uint32_t size() const override { return size_; }

  std::vector<Bytes> all_to_all(std::vector<Bytes> parts) override {
    py::gil_scoped_acquire gil;
    py::list outgoing;
    for (Bytes& part : parts) outgoing.append(window(part));
    // Python asks for the room, so what arrives needs no copy.
    std::vector<Bytes> received(size_);
    const py::cpp_function make_room(
        [&](size_t sender, size_t bytes) { return window(received.at(sender) = Bytes(bytes)); });
    peer_.attr("exchange")(outgoing, make_room);
    return received;
  }

 private:
  void gather_bytes(std::span<const std::byte> mine, std::span<std::byte> all) override {
    py::gil_scoped_acquire gil;
    const py::bytes word(reinterpret_cast<const char*>(mine.data()), mine.size());
    const py::bytes words = peer_.attr("all_gather_words")(word);
    const std::string_view text = words;
    if (text.size() != all.size()) throw std::logic_error("workers are out of step");
    std::memcpy(all.data(), text.data(), all.size());
  }

  uint32_t rank_, size_;
  py::object peer_;
};

}  // namespace

std::unique_ptr<Communicator> wrap_communicator(py::object communicator) {
  if (communicator.attr("size").cast<int>() == 1) return std::make_unique<Communicator>();
  return std::make_unique<PythonCommunicator>(std::move(communicator));
}

}  // namespace grapeshot::python
