// A Java app on the round loop. JNI is crossed once a round, and once for each block of messages.
// The library links no JVM: Java finds these functions in the process, and hands over its own.
#pragma once

#include <jni.h>

#include <exception>
#include <mutex>

#include "programs/vertex_names.h"
#include "runtime/round_loop.h"

namespace grapeshot {

// The app threw. Its driver has the reason.
struct JavaFailure {};

class JavaApp : public App {
 public:
  JavaApp(const Fragment& fragment, VertexNames& names);

  // For each inner vertex, the local ids of its mirrors; and for each, fragment << 2 | roles.
  const Csr& mirrors() const { return mirrors_.first; }
  const Buffer<uint32_t>& mirror_places() const { return mirrors_.second; }

  // On the thread that attached the driver.
  void execute(const Job& job);

  void peval(Round& round) override { step(Phase::kPEval, &round); }
  void inceval(Round& round) override { step(Phase::kIncEval, &round); }
  void assemble(Communicator&) override { step(Phase::kOutput, nullptr); }

  bool persist(Archive&) override { return true; }  // Python gets the state from the driver

  // What Java calls.
  void attach(JNIEnv* env, jobject driver);
  VertexNames& names() { return names_; }
  void send(uint32_t fragment, const void* block, size_t bytes, uint64_t count);
  std::vector<jlong> all_gather(jlong word);
  std::vector<Bytes> exchange(std::vector<Bytes> parts);
  // Keeps the current exception, which ends the run when Java returns.
  void remember_failure();

 private:
  enum class Phase : jint { kPEval, kIncEval, kOutput };
  enum class Status : jint { kDone, kContinue, kFailed };

  void step(Phase phase, Round* round);

  VertexNames& names_;
  std::pair<Csr, Buffer<uint32_t>> mirrors_;
  JNIEnv* env_ = nullptr;
  jobject driver_ = nullptr;
  jmethodID step_ = nullptr;
  Communicator* communicator_ = nullptr;
  std::mutex mutex_;  // an app's own threads may send at any time
  Round* round_ = nullptr;
  std::exception_ptr failure_;
};

}  // namespace grapeshot
