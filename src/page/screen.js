// The picture that is drawn into: smoothed at the edges, and blended in linear light.

import { SCREEN_SHADERS, link } from "./shaders.js";

/** That of `riptool preview`, in linear light. */
const BACKGROUND = [0.0685, 0.0931, 0.1384];

export class Screen {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.program = link(gl, SCREEN_SHADERS);
    this.size = [0, 0];
    this.sampled = gl.createFramebuffer();
    this.colors = gl.createRenderbuffer();
    this.depths = gl.createRenderbuffer();
    this.resolved = gl.createFramebuffer();
    this.picture = gl.createTexture();
  }

  /** Clears it, at the canvas's size. */
  begin() {
    const { gl } = this;
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    if (width !== this.size[0] || height !== this.size[1]) this.resize(width, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.sampled);
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clearColor(BACKGROUND[0], BACKGROUND[1], BACKGROUND[2], 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    const { gl } = this;
    this.size = [width, height];
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.sampled);
    /** @type {[WebGLRenderbuffer, number, number][]} */
    const parts = [[this.colors, gl.SRGB8_ALPHA8, gl.COLOR_ATTACHMENT0], [this.depths, gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT]];
    for (const [buffer, format, place] of parts) {
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, Math.min(4, gl.getParameter(gl.MAX_SAMPLES)), format, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, place, gl.RENDERBUFFER, buffer);
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.resolved);
    gl.bindTexture(gl.TEXTURE_2D, this.picture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.SRGB8_ALPHA8, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.picture, 0);
  }

  /** Puts it on the canvas. */
  end() {
    const { gl, size } = this;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.resolved);
    gl.blitFramebuffer(0, 0, size[0], size[1], 0, 0, size[0], size[1], gl.COLOR_BUFFER_BIT, gl.NEAREST);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    for (const feature of [gl.BLEND, gl.CULL_FACE, gl.DEPTH_TEST]) gl.disable(feature);
    gl.useProgram(this.program);
    gl.bindVertexArray(null);
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(gl.TEXTURE_2D, this.picture);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
