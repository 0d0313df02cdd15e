// Long lists come a page at a time. The page's number is part of the address.

import { h } from "./dom.js";
import { icon } from "./icons.js";
import { link, router } from "./router.js";

/** The API's `offset` and `count` for the page that these parameters name. */
export function pageRange(parameters, count, name = "page") {
  const page = Math.max(1, Math.min(100_000, Math.floor(parameters.get(name)) || 1));
  return { offset: (page - 1) * count, count };
}

/** Links to the first, the last and the neighbouring pages; nothing for a list of one page. */
export function pager({ offset, count }, total, name = "page") {
  const [page, last] = [offset / count + 1, Math.max(1, Math.ceil(total / count))];
  if (last === 1 && page === 1) return null;
  const to = (number, properties, content) => {
    const parameters = new URLSearchParams(router.parameters);
    parameters.set(name, number);
    return h("a", { ...properties, href: link(router.name, parameters) }, content);
  };
  const numbers = [...new Set([1, page - 1, page, page + 1, last])].filter((n) => n && n <= last);
  return h(
    "nav",
    { className: "pager", ariaLabel: "Pages" },
    page > 1 && to(Math.min(last, page - 1), { ariaLabel: "Previous page" }, icon("back")),
    numbers.flatMap((number, n) => [
      number > numbers[n - 1] + 1 && h("span", {}, "…"),
      to(number, { ariaCurrent: number === page ? "page" : null }, String(number)),
    ]),
    page < last && to(page + 1, { ariaLabel: "Next page" }, icon("forward")),
  );
}
