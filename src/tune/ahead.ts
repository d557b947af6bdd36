import { setTimeout as sleep } from "node:timers/promises";

/** Has each item drawn and then graded, in order. A page draws in another process, so it is given the next one meanwhile. */
export async function drawAhead<Item, Drawn, Graded>(
  items: Item[],
  draw: (item: Item) => Promise<Drawn>,
  grade: (drawn: Drawn) => Graded | Promise<Graded>,
): Promise<Graded[]> {
  const graded: Graded[] = [];
  let next: Promise<Drawn> | undefined;
  for (const [index, item] of items.entries()) {
    const drawn = await (next ?? draw(item));
    next = index + 1 < items.length ? draw(items[index + 1]) : undefined;
    // Grading blocks this thread, so the request must be on its way first.
    if (next) await Promise.race([next, sleep(1)]);
    graded.push(await grade(drawn));
  }
  return graded;
}
