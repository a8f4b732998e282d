// A double tap counts once. The first tap often puts another button under the finger, so it is the place that is
// deaf for a moment, and not the button. The same holds for a key that is struck twice or held.

const DEAF_FOR = 600;  // ms
const GLOVE = 60;      // px

let press = null, deafAround = null;

/** Call it from a press that has acted. */
export const countOnce = () => void (deafAround = press);

addEventListener('click', (event) => {
  press = {x: event.clientX, y: event.clientY, at: event.timeStamp};
  if (!deafAround || press.at - deafAround.at > DEAF_FOR) return;
  if (Math.hypot(press.x - deafAround.x, press.y - deafAround.y) > GLOVE) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}, true);

addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' && event.key !== ' ') deafAround = null;
  if (event.key === 'Enter' && event.repeat) event.preventDefault();
}, true);
