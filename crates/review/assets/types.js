// What the server sends. This file holds only types, and the browser never loads it.

/**
 * @typedef {[number, number]} Point
 * @typedef {Point[]} Quad Top-left, top-right, bottom-right and bottom-left of the upright page.
 * @typedef {[x: number, y: number, width: number, height: number]} Rect
 * @typedef {"page" | "target" | "blank"} Kind
 * @typedef {Record<string, string>} Cells A row of the collation, by its columns' names.
 */

/**
 * @typedef {object} PageDecision
 * @property {Quad | null} corners
 * @property {number | null} position
 * @property {Kind | null} kind
 * @property {boolean} exclude
 * @property {string | null} comment
 * @property {boolean} ocr
 */

/**
 * @typedef {object} Decision A frame's correction. Null leaves a matter to the analysis.
 * @property {Kind | null} kind
 * @property {boolean} exclude
 * @property {number | null} rotation
 * @property {boolean | null} negative
 * @property {string[]} dismissed
 * @property {PageDecision[]} pages
 */

/**
 * @typedef {object} Analysis
 * @property {Kind} kind
 * @property {boolean} negative
 * @property {number} rotation
 * @property {boolean} mirrored
 * @property {{ x: number, y: number }} resolution
 * @property {{ corners: Quad, skew_degrees: number }[]} pages
 */

/**
 * @typedef {object} MadePage A page as the last run cut and read it.
 * @property {Point} size
 * @property {number | null} words
 * @property {number | null} confidence
 * @property {number | null} brightness
 */

/**
 * @typedef {object} Flag
 * @property {string} name
 * @property {string} title
 * @property {string} message
 * @property {boolean} doubtsCount
 * @property {number | null} page From 0.
 * @property {[frame: string, page: number] | null} other
 */

/**
 * @typedef {object} Frame
 * @property {string} name
 * @property {string} key Names it in addresses and edits, until it is scanned again.
 * @property {boolean} technical
 * @property {Point | null} size
 * @property {boolean} scanned Whether its file is still there.
 * @property {Analysis | null} found
 * @property {MadePage[]} pages
 * @property {Decision} decision
 * @property {Decision | null} outdated Saved for an earlier scan.
 * @property {string | null} failure
 * @property {Flag[]} flags The open ones.
 */

/**
 * @typedef {object} Row `date` and `pages` are null while any row is faulty.
 * @property {Cells} cells
 * @property {string | null} date
 * @property {number | null} pages
 * @property {number[]} missing
 */

/** @typedef {{ revision: string, problems: string[], warnings: string[] }} OwnFile */

/**
 * @typedef {object} Reel
 * @property {string} number
 * @property {string} version
 * @property {{ lccn: string, name: string }[]} titles
 * @property {boolean} rightToLeft
 * @property {"new" | "running" | "interrupted" | "failed" | "refused" | "waiting" | "done" | "withdrawn"} state
 * @property {string} batchWaitsFor The other reels of its batch that are not done, in words.
 * @property {string[]} obstacles
 * @property {string[]} warnings
 * @property {string} batch
 * @property {boolean} edited
 * @property {string | null} undo
 * @property {string | null} redo
 * @property {OwnFile} corrections
 * @property {OwnFile} collation
 * @property {boolean} workbook
 * @property {Row[]} rows
 * @property {Frame[]} frames
 */

/**
 * @typedef {{ set: { row: Cells, cells: Cells } }
 *   | { insert: { before: Cells | null, cells: Cells } }
 *   | { remove: { row: Cells } }} RowChange
 * @typedef {{ frames: Record<string, Decision> } | { issues: RowChange[] }} Change
 */

/**
 * @typedef {object} ProposedIssue
 * @property {string} first_frame
 * @property {string | null} date
 * @property {"read" | "inferred" | "doubtful"} certainty
 * @property {string | null} guess
 * @property {string | null} date_as_labeled
 * @property {number} edition
 * @property {number | null} volume
 * @property {number | null} number
 * @property {(number | null)[]} page_numbers
 * @property {string | null} lccn
 * @property {string[]} missing_before
 * @property {string[]} evidence
 * @property {{ place: { frame: number, page: number }, bounds: Rect }} masthead
 */

/**
 * @typedef {object} Shortcut
 * @property {string[]} keys As `keyName` gives them.
 * @property {string} does
 * @property {(event: KeyboardEvent) => unknown} run
 */

/**
 * @typedef {object} View One of the page's tabs.
 * @property {string} name
 * @property {HTMLElement} element
 * @property {Shortcut[]} shortcuts
 * @property {() => void} render Called while it is shown, whenever the reel changes.
 * @property {() => void} [enter]
 */

export {};
