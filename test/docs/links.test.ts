import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';

const PAGES = globSync(['README.md', 'docs/**/*.md']);

const found = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match);
const prose = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');

/** As GitHub makes them from headings. */
const anchors = (page) =>
  found(prose(page), /^#+ (.+)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  found(prose(page), /\]\((?!\w+:)([^)]+)\)/g).map((link) => {
    const [path, anchor] = link.split('#');
    return { link, anchor, file: path ? join(dirname(page), path) : page };
  });

test.each(PAGES)('every link, anchor and source path in %s exists', (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !anchors(file).includes(anchor)),
  );
  const paths = found(prose(page), /`((?:src|test|scripts|bench)\/[^`\s]*)`/g);
  expect([...broken.map(({ link }) => link), ...paths.filter((path) => !existsSync(path))]).toEqual([]);
});

test('the README links to every page', () => {
  const linked = ['README.md', ...linksOf('README.md').map(({ file }) => file)];
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});
