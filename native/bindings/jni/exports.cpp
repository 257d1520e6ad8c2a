// The native methods of com.alibaba.graphscope.internal.Native.

#include <string>

#include "bindings/jni/java_app.h"

namespace {

using grapeshot::JavaApp;

// No C++ exception may pass through Java's frames.
template <class Work>
auto guarded(JNIEnv* env, jlong session, Work&& work) {
  JavaApp& app = *reinterpret_cast<JavaApp*>(session);
  try {
    return work(app);
  } catch (...) {
    app.remember_failure();
    if (jclass error = env->FindClass("java/lang/IllegalStateException")) {
      env->ThrowNew(error, "the run has failed, here or on another worker");
    }
    return decltype(work(app))();
  }
}

}  // namespace

extern "C" {

JNIEXPORT jobject JNICALL Java_com_alibaba_graphscope_internal_Native_view(JNIEnv* env, jclass,
                                                                           jlong address,
                                                                           jint bytes) {
  return env->NewDirectByteBuffer(reinterpret_cast<void*>(address), bytes);
}

JNIEXPORT void JNICALL Java_com_alibaba_graphscope_internal_Native_attach(JNIEnv* env, jclass,
                                                                          jlong session,
                                                                          jobject driver) {
  guarded(env, session, [&](JavaApp& app) { app.attach(env, driver); });
}

JNIEXPORT jlong JNICALL Java_com_alibaba_graphscope_internal_Native_findVertex(JNIEnv* env, jclass,
                                                                               jlong session,
                                                                               jint label,
                                                                               jbyteArray id) {
  return guarded(env, session, [&](JavaApp& app) {
    std::string text(env->GetArrayLength(id), '\0');
    env->GetByteArrayRegion(id, 0, static_cast<jsize>(text.size()),
                            reinterpret_cast<jbyte*>(text.data()));
    const auto found = app.names().find(label, text);
    return found ? jlong{*found} : jlong{-1};
  });
}

JNIEXPORT void JNICALL Java_com_alibaba_graphscope_internal_Native_send(
    JNIEnv* env, jclass, jlong session, jint fragment, jobject block, jint bytes, jint count) {
  guarded(env, session, [&](JavaApp& app) {
    app.send(fragment, env->GetDirectBufferAddress(block), bytes, count);
  });
}

JNIEXPORT jlongArray JNICALL Java_com_alibaba_graphscope_internal_Native_allGather(JNIEnv* env,
                                                                                   jclass,
                                                                                   jlong session,
                                                                                   jlong word) {
  return guarded(env, session, [&](JavaApp& app) {
    const std::vector<jlong> words = app.all_gather(word);
    jlongArray array = env->NewLongArray(static_cast<jsize>(words.size()));
    if (array != nullptr)
      env->SetLongArrayRegion(array, 0, static_cast<jsize>(words.size()), words.data());
    return array;
  });
}

JNIEXPORT jobjectArray JNICALL Java_com_alibaba_graphscope_internal_Native_exchange(
    JNIEnv* env, jclass, jlong session, jobjectArray parts) {
  return guarded(env, session, [&](JavaApp& app) -> jobjectArray {
    const jsize count = env->GetArrayLength(parts);
    std::vector<grapeshot::Bytes> outgoing;
    for (jsize peer = 0; peer < count; ++peer) {
      const auto part = static_cast<jbyteArray>(env->GetObjectArrayElement(parts, peer));
      const jsize size = env->GetArrayLength(part);
      env->GetByteArrayRegion(part, 0, size,
                              reinterpret_cast<jbyte*>(outgoing.emplace_back(size).data()));
      env->DeleteLocalRef(part);
    }
    const auto arrived = app.exchange(std::move(outgoing));
    const jobjectArray all = env->NewObjectArray(count, env->FindClass("[B"), nullptr);
    for (jsize peer = 0; all != nullptr && peer < count; ++peer) {
      const auto size = static_cast<jsize>(arrived[peer].size());
      const jbyteArray part = env->NewByteArray(size);
      if (part == nullptr) return nullptr;
      env->SetByteArrayRegion(part, 0, size, reinterpret_cast<const jbyte*>(arrived[peer].data()));
      env->SetObjectArrayElement(all, peer, part);
      env->DeleteLocalRef(part);
    }
    return all;
  });
}

}  // extern "C"
