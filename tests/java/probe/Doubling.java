package probe;

import com.alibaba.fastjson.JSONObject;
import com.alibaba.graphscope.app.DefaultAppBase;
import com.alibaba.graphscope.communication.Communicator;
import com.alibaba.graphscope.context.ContextDataType;
import com.alibaba.graphscope.context.DefaultContextBase;
import com.alibaba.graphscope.context.VertexPropertyContext;
import com.alibaba.graphscope.ds.EmptyType;
import com.alibaba.graphscope.ds.Vertex;
import com.alibaba.graphscope.fragment.IFragment;
import com.alibaba.graphscope.parallel.DefaultMessageManager;
import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.serialization.FFIByteVectorInputStream;
import com.alibaba.graphscope.serialization.FFIByteVectorOutputStream;
import com.alibaba.graphscope.stdcxx.FFIByteVector;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Twice each vertex's data, and the sum of all data, once by messages and once by reduction. */
public class Doubling extends Communicator
    implements DefaultAppBase<Long, Long, Double, EmptyType, Doubling.Context> {
  /** Holds three columns. */
  public static class Context
      extends VertexPropertyContext<IFragment<Long, Long, Double, EmptyType>>
      implements DefaultContextBase<Long, Long, Double, EmptyType> {
    @Override
    public void Init(
        IFragment<Long, Long, Double, EmptyType> fragment,
        DefaultMessageManager messages,
        JSONObject parameters) {
      createFFIContext(fragment);
      for (String name : List.of("twice", "reduced", "posted")) {
        addColumn(name, ContextDataType.kDouble);
      }
    }
  }

  @Override
  public void PEval(
      IFragment<Long, Long, Double, EmptyType> fragment,
      DefaultContextBase<Long, Long, Double, EmptyType> base,
      DefaultMessageManager messages) {
    Context context = (Context) base;
    DoubleMsg total = DoubleMsg.factory.create();
    FFIByteVectorOutputStream stream = new FFIByteVectorOutputStream();
    for (Vertex<Long> vertex : fragment.innerVertices()) {
      context.getDoubleColumn("twice").set(vertex, 2 * fragment.getData(vertex));
      total.setData(total.getData() + fragment.getData(vertex));
      try {
        stream.writeDouble(fragment.getData(vertex));
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
    sum(total, total);
    context.getDoubleColumn("reduced").data().setValue(total.getData());
    for (int fid = 0; fid < fragment.fnum(); ++fid) {
      messages.sendToFragment(fid, stream.getVector());
    }
  }

  @Override
  public void IncEval(
      IFragment<Long, Long, Double, EmptyType> fragment,
      DefaultContextBase<Long, Long, Double, EmptyType> base,
      DefaultMessageManager messages) {
    double total = 0;
    for (FFIByteVector bytes = FFIByteVector.factory.create(); messages.getPureMessage(bytes); ) {
      try (FFIByteVectorInputStream stream = new FFIByteVectorInputStream(bytes)) {
        while (stream.available() > 0) {
          total += stream.readDouble();
        }
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
    ((Context) base).getDoubleColumn("posted").data().setValue(total);
  }
}
