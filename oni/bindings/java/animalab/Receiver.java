package animalab;

import java.util.Arrays;

/**
 * The commands of ONI, as docs/oni.md gives them. Each does nothing unless it is overridden.
 * Where there are two of a name, the first calls the second, so either may be overridden.
 * Those that have no method of their own come to {@link #text}.
 */
public interface Receiver {
  default void NTset(String[] nonterminals) throws OniException {}

  default void addPrim(String name, double[][][] polygons, String[] textures) throws OniException {
    addPrim(name, Point.polygons(polygons), textures);
  }

  default void addPrim(String name, Point[][] polygons, String[] textures) throws OniException {}

  default void combPrim(String name, String[] primitives, Matrix[][] trafos) throws OniException {}

  default void createTex(String name, long height, long width, byte[] pixels, long type) throws
      OniException {
    Byte[] boxed = new Byte[pixels.length];
    Arrays.setAll(boxed, i -> pixels[i]);
    createTex(name, (int) height, (int) width, boxed, (int) type);
  }

  default void createTex(String name, int height, int width, Byte[] pixels, int type) throws
      OniException {}

  default void loadTex(String name, String path) throws OniException {}

  default void create(String name, String primitive, Matrix[] trafos, String[] sites, Matrix[][]
      siteTrafos) throws OniException {}

  default void modify(String name, Matrix[] trafos) throws OniException {}

  default void set(String name, String primitive, Matrix[] trafos, String[] sites, Matrix[][]
      siteTrafos) throws OniException {}

  default void destroy(String name, long type) throws OniException {
    destroy(name, (int) type);
  }

  default void destroy(String name, int type) throws OniException {}

  default void createComp(String name, String[] entities) throws OniException {}

  default void start() throws OniException {}

  default void pause() throws OniException {}

  default void stop() throws OniException {}

  default void faster() throws OniException {}

  default void slower() throws OniException {}

  default void tick(long type) throws OniException {
    tick((int) type);
  }

  /** The end of the stream is -1 here. */
  default void tick(int type) throws OniException {}

  default void createMany(String name, String primitive, String layout, byte[] places, byte[]
      colours) throws OniException {}

  default void paint(String name, String texture) throws OniException {}

  default void text(String command) throws OniException {}
}
