// The 3D view. Everything in it is in the arm's base frame, in metres, with z up.
import { OrbitControls, THREE } from "./three.js";

const TARGET = [0.3, 0, 0.38];
const VIEWPOINTS = {
  home: [1.55, -1.6, 1.15],
  side: [0.3, -2, 0.4],
  front: [2.3, 0, 0.4],
  top: [0.3, -0.001, 2.4],
};
const FIELD_OF_VIEW = 32; // degrees, across the shorter side
const SOFTWARE = /swiftshader|llvmpipe|software/i;
const POLL_PERIOD = 20; // ms
const MAX_REST = 500; // ms

const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

export class Drawing extends EventTarget {
  scene = new THREE.Scene();
  camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, 1, 0.05, 30);
  #canvas;
  #renderer;
  #orbit;
  #isSoftware;
  #isOutdated = false;
  #isDrawing = false;

  /** It sends "viewpoint" when the camera moves. Without WebGL, `works` is false. */
  constructor(canvas) {
    super();
    this.#canvas = canvas;
    const renderer = rendererName();
    this.works = renderer !== null;
    this.#isSoftware = SOFTWARE.test(renderer);
    if (this.works) this.#makeRenderer();
    this.#furnish();
    this.camera.up.set(0, 0, 1);
    this.#orbit = new OrbitControls(this.camera, canvas);
    Object.assign(this.#orbit, { minDistance: 0.4, maxDistance: 6, maxPolarAngle: 1.6 });
    this.#orbit.addEventListener("change", () => this.#moved());
    this.lookFrom("home");
    new ResizeObserver(() => this.#resize()).observe(canvas);
  }

  lookFrom(viewpoint) {
    this.camera.position.fromArray(VIEWPOINTS[viewpoint]);
    this.#orbit.target.fromArray(TARGET);
    this.#orbit.update();
  }

  /** Nothing is drawn until something has changed. */
  changed() {
    this.#isOutdated = true;
    if (this.works && !this.#isDrawing) this.#draw();
  }

  /** Where a point is on the canvas, in CSS pixels. */
  toScreen(point) {
    const { x, y } = point.clone().project(this.camera);
    const { clientWidth, clientHeight } = this.#canvas;
    return new THREE.Vector2(((1 + x) * clientWidth) / 2, ((1 - y) * clientHeight) / 2);
  }

  async #draw() {
    this.#isDrawing = true;
    while (this.#isOutdated) {
      await new Promise(requestAnimationFrame);
      this.#isOutdated = false;
      this.#renderer.render(this.scene, this.camera);
      if (this.#isSoftware) await this.#rest();
    }
    this.#isDrawing = false;
  }

  // Without a graphics card the processor draws, and it has the arm to look after too. So it rests
  // for twice as long as a picture took.
  async #rest() {
    const [gl, began] = [this.#renderer.getContext(), performance.now()];
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    while (gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED) await sleep(POLL_PERIOD);
    gl.deleteSync(fence);
    await sleep(Math.min(2 * (performance.now() - began), MAX_REST));
  }

  #makeRenderer() {
    this.#renderer = new THREE.WebGLRenderer({ canvas: this.#canvas, alpha: true, antialias: true });
    this.#renderer.setPixelRatio(this.#isSoftware ? 1 : Math.min(devicePixelRatio, 2));
    // Checking makes the script wait for the compiler, and it must go on answering the pendant.
    this.#renderer.debug.checkShaderErrors = false;
  }

  #furnish() {
    const sky = new THREE.HemisphereLight(0xffffff, 0x59636f, 1.7);
    sky.position.set(0, 0, 1);
    const sun = new THREE.DirectionalLight(0xffffff, 1.5);
    sun.position.set(2, -0.6, 2);
    const grid = new THREE.GridHelper(2, 20, 0x5b6b80, 0x3a4757).rotateX(Math.PI / 2);
    grid.position.z = -0.002; // A table top at zero hides it.
    this.scene.add(sky, sun, grid);
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (!width || !height) return;
    this.#renderer?.setSize(width, height, false);
    Object.assign(this.camera, { aspect: width / height, zoom: Math.min(1, width / height) });
    this.camera.updateProjectionMatrix();
    this.#moved();
  }

  #moved() {
    this.camera.updateMatrixWorld();
    this.changed();
    this.dispatchEvent(new Event("viewpoint"));
  }
}

function rendererName() {
  const context = document.createElement("canvas").getContext("webgl2");
  if (!context) return null;
  const details = context.getExtension("WEBGL_debug_renderer_info");
  return context.getParameter(details?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER);
}
