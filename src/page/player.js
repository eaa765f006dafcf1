// A model on the stage, with the controls for its clips, morphs and camera.

import { Camera } from "./camera.js";
import { counted, isTaken, make, toggle } from "./dom.js";
import { Glb } from "./glb.js";
import { Pose, durationOf } from "./pose.js";
import { Renderer } from "./renderer.js";
import { STEERING_HELP, Steering } from "./steering.js";

/** @import { Framing } from "./camera.js" */

class Player {
  /**
   * @param {Glb} glb
   * @param {Framing} framing
   * @param {AbortSignal} end
   */
  constructor(glb, framing, end) {
    this.glb = glb;
    this.end = end;
    this.canvas = make("canvas", { tabIndex: 0, role: "img", ariaLabel: "The model" });
    this.renderer = new Renderer(this.canvas, glb);
    this.camera = new Camera(framing);
    /** The user has put the camera where it is. */
    this.isSteered = false;
    this.steering = new Steering(this.canvas, this.camera, () => {
      this.isSteered = true;
      this.redraw();
    });
    this.extras = { wireframe: false, skeleton: glb.json.meshes.length === 0 };
    /** @type {Map<string, number>} */
    this.sliders = new Map();
    /** @type {Pose | null} */
    this.pose = null;
    this.clips = make("select", { ariaLabel: "Clip", onchange: () => this.chooseClip() }, new Option("At rest", "-1"));
    for (const [number, clip] of glb.json.animations.entries()) this.clips.add(new Option(clip.name, String(number)));
    this.play = make("button", { onclick: () => this.setPlaying(!this.isPlaying) }, "Play");
    this.scrubber = make("input", { type: "range", ariaLabel: "Time", min: "0", max: "0", step: "any", value: "0" });
    this.scrubber.oninput = () => this.setPlaying(false);
    this.clock = make("span", { className: "quiet" });
    this.isPlaying = false;
    this.isDue = false;
    /** @type {number | null} When the last frame was, while frames follow each other. */
    this.last = null;
  }

  get clip() {
    return this.glb.json.animations[Number(this.clips.value)];
  }

  chooseClip() {
    [this.scrubber.max, this.scrubber.value] = [String(this.clip ? durationOf(this.glb, this.clip) : 0), "0"];
    this.setPlaying(Boolean(this.clip));
    // A clip may stand far from where the model rests.
    if (!this.isSteered && !this.camera.flies) this.fit();
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    if (isPlaying && !this.clip && this.clips.length > 1) {
      this.clips.selectedIndex = 1;
      this.chooseClip();
    }
    this.isPlaying = isPlaying && Boolean(this.clip);
    this.play.textContent = this.isPlaying ? "Pause" : "Play";
    this.pose = null;
    this.redraw();
  }

  posed() {
    return (this.pose ??= new Pose(this.glb, this.clip, this.scrubber.valueAsNumber, this.sliders));
  }

  fit() {
    this.camera.fit(this.posed().points());
    this.redraw();
  }

  /** Nothing is drawn while nothing changes. */
  redraw() {
    if (!this.isDue) requestAnimationFrame((now) => this.frame(now));
    this.isDue = true;
  }

  /** @param {number} now */
  frame(now) {
    const { canvas, scrubber } = this;
    this.isDue = false;
    if (this.end.aborted || !canvas.clientHeight) return;
    const [seconds, duration] = [Math.min((now - (this.last ?? now)) / 1000, 0.5), Number(scrubber.max)];
    if (this.isPlaying && duration > 0) {
      scrubber.valueAsNumber = (scrubber.valueAsNumber + seconds) % duration;
      this.pose = null;
    }
    const goesOn = this.steering.advance(seconds) || (this.isPlaying && duration > 0);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.renderer.draw(this.posed(), this.camera, this.extras);
    this.clock.textContent = `${scrubber.valueAsNumber.toFixed(2)} / ${duration.toFixed(2)} s`;
    this.last = goesOn ? now : null;
    if (goesOn) this.redraw();
  }

  /** @param {boolean} isLevel */
  controls(isLevel) {
    /** @type {(title: string, isOn: boolean, change: (isOn: boolean) => void) => HTMLElement} */
    const choice = (title, isOn, change) =>
      toggle(title, isOn, (now) => {
        change(now);
        this.redraw();
      });
    this.camera.setFlying(isLevel);
    return [
      make("div", { className: "row", hidden: this.clips.length === 1 }, this.clips, this.play, this.scrubber, this.clock),
      make(
        "div",
        { className: "row" },
        choice("Fly", isLevel, (isOn) => this.camera.setFlying(isOn)),
        choice("Skeleton", this.extras.skeleton, (isOn) => (this.extras.skeleton = isOn)),
        choice("Wireframe", false, (isOn) => (this.extras.wireframe = isOn)),
        make("button", { onclick: () => this.fit() }, "Fit"),
      ),
    ];
  }

  morphSliders() {
    const targets = new Map(
      this.glb.json.meshes.flatMap(({ extras, weights = [] }) => (extras?.targetNames ?? []).map((name, target) => [name, weights[target]])),
    );
    const sliders = [...targets].map(([name, weight]) => {
      const slider = make("input", { type: "range", min: "0", max: "1", step: "0.01", value: String(weight) });
      slider.oninput = () => {
        this.sliders.set(name, slider.valueAsNumber);
        this.setPlaying(this.isPlaying);
      };
      return make("label", {}, name, slider);
    });
    return make("details", { open: true, hidden: !sliders.length }, make("summary", {}, counted(sliders.length, "morph")), ...sliders);
  }
}

/**
 * @param {HTMLElement} stage
 * @param {HTMLElement} side
 * @param {Blob} file
 * @param {Framing} framing
 * @param {boolean} isLevel
 * @param {AbortSignal} end
 */
export async function showModel(stage, side, file, framing, isLevel, end) {
  const player = new Player(new Glb(await file.arrayBuffer()), framing, end);
  const watcher = new ResizeObserver(() => player.redraw());
  const release = () => {
    watcher.disconnect();
    player.renderer.release();
  };
  if (end.aborted) return release();
  end.addEventListener("abort", release);
  await player.renderer.uploads.loadTextures();
  stage.replaceChildren(player.canvas, ...player.controls(isLevel));
  side.append(player.morphSliders(), make("p", { className: "quiet" }, STEERING_HELP));
  player.canvas.addEventListener("keydown", (event) => {
    if (isTaken(event) || !["Space", "KeyF"].includes(event.code)) return;
    event.preventDefault();
    if (event.code === "Space") player.setPlaying(!player.isPlaying);
    else player.fit();
  });
  watcher.observe(player.canvas);
  if (document.activeElement === stage.parentElement) player.canvas.focus();
  player.frame(performance.now());
}
