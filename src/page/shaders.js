// The shaders. They light a surface as `riptool preview` does, in linear light and from the camera's side.

/** In the order of their locations. */
export const ATTRIBUTES = ["POSITION", "NORMAL", "TEXCOORD_0", "COLOR_0", "JOINTS_0", "WEIGHTS_0", "JOINTS_1", "WEIGHTS_1"];

export const SURFACE_SHADERS = [
  `uniform mat4 view, projection, world;
  uniform mat3 uvTransform;
  uniform int weightSets;
  uniform highp sampler2D joints;
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec2 uv;
  layout(location = 3) in vec4 color;
  layout(location = 4) in vec4 joints0;
  layout(location = 5) in vec4 weights0;
  layout(location = 6) in vec4 joints1;
  layout(location = 7) in vec4 weights1;
  out vec3 place, facing;
  out vec2 at;
  out vec4 tint;
  mat4 joint(float number) {
    ivec2 first = ivec2(int(number) % 256 * 4, int(number) / 256);
    return mat4(texelFetch(joints, first, 0), texelFetch(joints, first + ivec2(1, 0), 0),
      texelFetch(joints, first + ivec2(2, 0), 0), texelFetch(joints, first + ivec2(3, 0), 0));
  }
  mat4 blend(vec4 numbers, vec4 shares) {
    return joint(numbers.x) * shares.x + joint(numbers.y) * shares.y + joint(numbers.z) * shares.z + joint(numbers.w) * shares.w;
  }
  void main() {
    mat4 model = weightSets == 0 ? world : blend(joints0, weights0);
    if (weightSets > 1) model += blend(joints1, weights1);
    place = (view * (model * vec4(position, 1))).xyz;
    facing = mat3(view) * ((weightSets == 0 ? transpose(inverse(mat3(model))) : mat3(model)) * normal);
    if (facing != vec3(0)) facing = normalize(facing);
    at = (uvTransform * vec3(uv, 1)).xy;
    tint = color;
    gl_Position = projection * vec4(place, 1);
    gl_PointSize = 3.0;
  }`,
  `uniform vec4 baseColor;
  uniform vec3 emissive;
  uniform float cutoff;
  uniform bool isLit, isPlain;
  uniform sampler2D baseMap, emissiveMap;
  in vec3 place, facing;
  in vec2 at;
  in vec4 tint;
  out vec4 result;
  void main() {
    vec4 color = isPlain ? baseColor : baseColor * tint * texture(baseMap, at);
    vec3 ofFace = normalize(cross(dFdx(place), dFdy(place))), glow = emissive * texture(emissiveMap, at).rgb;
    if (color.a < cutoff) discard;
    vec3 normal = facing == vec3(0) ? ofFace : normalize(gl_FrontFacing ? facing : -facing);
    float light = 0.18 + 0.7 * max(dot(normal, vec3(-0.4, 0.62, 0.675)), 0.0) + 0.16 * max(normal.z, 0.0);
    result = vec4(min(color.rgb * (isLit ? light : 1.0) + glow, 1.0), color.a);
  }`,
];

/** The canvas is not linear, so the finished picture is encoded on its way there. */
export const SCREEN_SHADERS = [
  `void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);
  }`,
  `uniform sampler2D picture;
  out vec4 result;
  void main() {
    vec3 light = texelFetch(picture, ivec2(gl_FragCoord.xy), 0).rgb;
    result = vec4(mix(light * 12.92, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light)), 1);
  }`,
];

/**
 * @param {WebGL2RenderingContext} gl
 * @param {string[]} sources The vertex shader and the fragment shader.
 */
export function link(gl, sources) {
  const program = gl.createProgram();
  for (const [number, source] of sources.entries()) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(number ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
    gl.shaderSource(shader, `#version 300 es\nprecision highp float;\n${source}`);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(`a shader failed: ${gl.getShaderInfoLog(shader)}`);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`a shader failed: ${gl.getProgramInfoLog(program)}`);
  return program;
}
