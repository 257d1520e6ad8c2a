#include "bindings/jni/java_app.h"

#include <stdexcept>

namespace grapeshot {

JavaApp::JavaApp(const Fragment& fragment, VertexNames& names)
    : names_(names), mirrors_(build_csr<uint32_t>(fragment.inner_count, 1, [&](size_t, auto emit) {
        for (uint32_t peer = 0; peer < fragment.count; ++peer) {
          for (Tie tie : fragment.mirrored_at[peer])
            emit(tie.here, tie.there, peer << 2 | tie.roles);
        }
      })) {}

void JavaApp::attach(JNIEnv* env, jobject driver) {
  env_ = env;
  step_ = env->GetMethodID(env->GetObjectClass(driver), "step", "(I[J)I");
  if (step_ != nullptr) driver_ = env->NewGlobalRef(driver);
}

void JavaApp::execute(const Job& job) {
  if (driver_ == nullptr) throw std::logic_error("no driver is attached");
  struct Release {
    JavaApp& app;
    ~Release() { app.env_->DeleteGlobalRef(std::exchange(app.driver_, nullptr)); }
  } release{*this};
  communicator_ = &job.communicator;
  run(*this, job);
}

void JavaApp::step(Phase phase, Round* round) {
  std::vector<jlong> arrived;
  if (round != nullptr) {
    for (const Bytes& bytes : round->messages.arrived()) {
      arrived.insert(arrived.end(),
                     {reinterpret_cast<jlong>(bytes.data()), static_cast<jlong>(bytes.size())});
    }
  }
  const auto set_round = [this](Round* current) {
    const std::lock_guard lock(mutex_);
    round_ = current;
  };

  Status status = Status::kFailed;
  if (jlongArray array = env_->NewLongArray(static_cast<jsize>(arrived.size()))) {
    env_->SetLongArrayRegion(array, 0, static_cast<jsize>(arrived.size()), arrived.data());
    set_round(round);
    status = Status{env_->CallIntMethod(driver_, step_, static_cast<jint>(phase), array)};
    set_round(nullptr);
    env_->DeleteLocalRef(array);
  }
  if (env_->ExceptionCheck()) {  // the driver catches all, unless it has no memory to do so
    env_->ExceptionClear();
    throw std::bad_alloc();
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  if (status == Status::kFailed) throw JavaFailure();
  if (round != nullptr) round->keep_going = status == Status::kContinue;
}

void JavaApp::send(uint32_t fragment, const void* block, size_t bytes, uint64_t count) {
  const std::lock_guard lock(mutex_);
  if (round_ == nullptr) throw std::invalid_argument("messages can be sent only during a round");
  round_->messages.write_to(fragment, count).append_raw(block, bytes);
}

std::vector<jlong> JavaApp::all_gather(jlong word) {
  // The app may have caught the first failure, but the other workers have left.
  if (failure_) std::rethrow_exception(failure_);
  return communicator_->all_gather(word);
}

std::vector<Bytes> JavaApp::exchange(std::vector<Bytes> parts) {
  if (failure_) std::rethrow_exception(failure_);
  return communicator_->all_to_all(std::move(parts));
}

void JavaApp::remember_failure() {
  const std::lock_guard lock(mutex_);
  if (!failure_) failure_ = std::current_exception();
}

}  // namespace grapeshot
