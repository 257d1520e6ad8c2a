package com.alibaba.graphscope.serialization;

import com.alibaba.graphscope.stdcxx.FFIByteVector;
import java.io.DataOutputStream;
import java.io.OutputStream;

/** Writes values into an {@link FFIByteVector}. */
public class FFIByteVectorOutputStream extends DataOutputStream {
  private final FFIByteVector vector;

  public FFIByteVectorOutputStream() {
    this(new FFIByteVector());
  }

  /** Appends to the vector. */
  public FFIByteVectorOutputStream(FFIByteVector vector) {
    super(
        new OutputStream() {
          @Override
          public void write(int value) {
            vector.add((byte) value);
          }
        });
    this.vector = vector;
  }

  public FFIByteVector getVector() {
    return vector;
  }

  public long bytesWriten() {
    return vector.size();
  }

  /** Does nothing: the vector is always up to date. */
  public void finishSetting() {}

  public void reset() {
    vector.clear();
    written = 0;
  }
}
