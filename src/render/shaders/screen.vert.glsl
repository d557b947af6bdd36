layout(location = 0) in vec2 a_position;
out vec2 v_screen;

void main() {
  v_screen = a_position * 0.5 + 0.5;
  gl_Position = vec4(a_position, 0.0, 1.0);
}
