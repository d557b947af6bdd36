// Each pixel tries its share of 0..1 through a user's encoding, and writes the worst error as a power of two.

in vec2 v_screen;
out vec4 o_exponent;

void main() {
  float worst = 1e-9;
  for (float i = 0.0; i < 64.0; i++) {
    float depth = (floor(gl_FragCoord.x) + fract(i * 0.618034 + v_screen.x)) / 256.0;
    vec4 stored = round(clamp(encodeDepth(depth), 0.0, 1.0) * 255.0) / 255.0;
    worst = max(worst, abs(decodeDepth(STORED_CHANNELS == 1 ? vec4(stored.r, 0.0, 0.0, 1.0) : stored) - depth));
  }
  o_exponent = vec4(floor(-log2(worst) * 8.0) / 255.0);
}
