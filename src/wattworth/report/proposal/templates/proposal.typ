// The PDF of a proposal. All words arrive as strings, which Typst never reads as markup.
#let brochure = json(bytes(sys.inputs.brochure))
#let words = brochure.words
#let offers = brochure.columns

#let ink = rgb("#1c2733")
#let muted = rgb("#566372")
#let brand = rgb("#0f3554")
#let accent = rgb("#e69f00")
#let loss = rgb("#a63d00")
#let rule = 0.5pt + rgb("#d5dbe2")
#let wash = rgb("#eef3f8")
#let display = ("Libertinus Serif", "DejaVu Sans")

#let (year, month, day) = brochure.date
#set document(
  title: words.title + ": " + words.client,
  author: words.firm,
  date: datetime(year: year, month: month, day: day),
)
#set text(font: "DejaVu Sans", size: 9pt, fill: ink, lang: brochure.language, hyphenate: false, ligatures: false)
#set par(leading: 0.6em, spacing: 1.2em)
#set page(paper: "a4", margin: (x: 17mm, top: 15mm, bottom: 18mm), footer: context {
  set text(size: 7pt, fill: muted)
  grid(
    columns: (1fr, auto),
    gutter: 2em,
    words.firm.replace("\n", " "),
    counter(page).display("1 / 1", both: true),
  )
})
#show heading: it => block(above: 1.5em, below: 0.9em, sticky: true, text(
  font: display,
  size: 1.35em,
  weight: "semibold",
  fill: brand,
  it.body,
))

// A long word, such as a web address, may break anywhere.
#show regex("[^\s]{26,}"): it => it.text.clusters().map(box).join()

#let small(body) = text(size: 0.85em, fill: muted, body)

// Each section keeps to one page, in the largest print at which it fits.
#let SIZES = (10pt, 9.5pt, 9pt, 8.5pt, 8pt, 7.5pt, 7pt, 6.5pt)
#let fits(body, size, room) = measure(block(width: room.width, text(size: size, body))).height <= room.height
#let fitted(name, body, room, sizes: SIZES) = {
  let size = sizes.find(size => fits(body, size, room))
  if size == none { panic("too long: " + name) }
  block(width: 100%, text(size: size, body))
}

#let figure-cell(cell) = {
  set par(leading: 0.45em, spacing: 0.55em)
  let colour = if cell.is_loss { loss } else { ink }
  for line in cell.lines {
    par(if cell.is_figure { text(size: 1.12em, weight: "bold", fill: colour, line) } else {
      text(size: 0.92em, fill: colour, line)
    })
  }
  for note in cell.notes { par(small(note)) }
}

#let offer-head(offer, badges) = {
  set par(leading: 0.4em, spacing: 0.6em)
  par(text(font: display, size: 1.5em, weight: "semibold", fill: brand, offer.title))
  for badge in if badges { offer.badges } else { () } {
    par(box(fill: brand, radius: 2pt, inset: (x: 0.45em, y: 0.35em), text(size: 0.75em, fill: white, badge)))
  }
}

#let side-by-side(rows, badges: true, padding: 0.85em) = table(
  columns: (if offers.len() > 3 { 19% } else if offers.len() > 1 { 23% } else { 42% }, ..offers.map(_ => 1fr)),
  inset: (x: 0.7em, y: padding),
  fill: (x, _) => if x > 0 and offers.at(x - 1).is_chosen { wash },
  stroke: (x, y) => (
    top: if y > 0 { rule } else if x > 0 { 3pt + rgb(offers.at(x - 1).colour) },
    bottom: rule,
    left: if x > 1 { 3pt + white },
  ),
  table.header([], ..offers.map(offer => offer-head(offer, badges))),
  ..rows
    .map(row => (
      table.cell(inset: (left: 0pt), {
        set par(leading: 0.45em, spacing: 0.55em)
        par(row.label)
        if row.hint != "" { par(small(row.hint)) }
      }),
      ..row.cells.map(figure-cell),
    ))
    .flatten(),
)

#let first-page = {
  let has-logo = sys.inputs.logo != ""
  grid(
    columns: (auto, 1fr, 38%),
    column-gutter: (if has-logo { 1.2em } else { 0pt }, 1.5em),
    align: (horizon, horizon, right + horizon),
    if has-logo {
      let logo = image.with("logo", format: sys.inputs.logo, alt: words.firm)
      context if measure(logo(height: 14mm)).width > 45mm { logo(width: 45mm) } else { logo(height: 14mm) }
    },
    par(leading: 0.4em, text(font: display, size: 1.7em, weight: "semibold", fill: brand, words.firm)),
    small(brochure.contact.join(linebreak())),
  )
  block(width: 100%, above: 1.4em, below: 0pt, fill: brand, inset: (x: 1.6em, y: 1.6em), {
    set text(fill: white)
    grid(
      columns: (1fr, auto),
      column-gutter: 2em,
      align: (bottom, right + bottom),
      {
        par(text(font: display, size: 2.9em, words.title))
        par(text(fill: rgb("#c9d9e8"), words.at("for")) + " " + strong(words.client))
      },
      text(size: 0.9em, fill: rgb("#c9d9e8"), words.dated + linebreak() + words.valid),
    )
  })
  block(width: 100%, above: 0pt, below: 1.6em, fill: rgb("#fff6e0"), stroke: (top: 2.5pt + accent), inset: 1.6em, {
    let (reason, ..others) = brochure.advice
    par(leading: 0.5em, text(font: display, size: 1.6em, weight: "semibold", fill: brand, reason))
    for other in others { par(other) }
  })
  side-by-side(brochure.comparisons)
  small((words.today, words.prices, words.rate, words.estimate).filter(each => each != "").join(" "))
}

#let second-page = {
  for each in brochure.illustrations {
    heading(each.title)
    grid(
      columns: (33em, 1fr),
      column-gutter: 2em,
      image(bytes(each.svg), format: "svg", width: 100%, alt: each.title),
      pad(top: 2.4em, text(size: 0.95em, each.paragraphs.map(par).join())),
    )
  }
  if brochure.outlooks.len() > 0 {
    heading(words.outlooks)
    par(text(size: 0.95em, words.shift))
    side-by-side(brochure.outlooks, badges: false, padding: 0.6em)
  }
}

#let line-items = {
  heading(words.items)
  for (offer, list) in offers.zip(brochure.price_lists) {
    block(below: 1.6em, table(
      columns: (1fr, 6.5em, 10em, 11em),
      align: (left, right, right, right),
      inset: (x: 0.6em, y: 0.5em),
      stroke: (_, y) => (bottom: if y > 0 { rule }),
      table.cell(colspan: 4, fill: wash, stroke: (left: 3pt + rgb(offer.colour)), inset: 0.7em, {
        text(font: display, size: 1.35em, weight: "semibold", fill: brand, offer.title)
        h(1em)
        small(list.equipment)
      }),
      ..(words.item, words.count, words.each, words.amount).map(small),
      ..list.lines.flatten(),
      table.cell(colspan: 2, stroke: none, strong(words.total)),
      table.cell(stroke: none, small(list.total.notes.join())),
      table.cell(stroke: none, strong(list.total.lines.first())),
    ))
  }
}

#let basis = {
  heading(words.basis)
  table(
    columns: (19%, 1fr),
    inset: (x: 0.6em, y: 0.7em),
    stroke: (_, y) => (top: rule),
    fill: (_, y) => if brochure.passages.at(y).is_caution { rgb("#fff6e0") },
    ..brochure
      .passages
      .map(passage => (
        text(weight: "bold", fill: brand, passage.title),
        {
          set par(spacing: 1em)
          set text(size: 0.95em)
          for (lead, body) in passage.paragraphs { par(if lead != "" { strong(lead + ": ") } + body) }
        },
      ))
      .flatten(),
  )
  small(words.run)
}

#context {
  let room = (width: page.width - 34mm, height: page.height - 33mm)
  fitted("the comparison", first-page, room, sizes: if offers.len() < 3 { (11.5pt, 11pt, 10.5pt) + SIZES } else { SIZES })
  pagebreak()
  fitted("the charts", second-page, room)
  pagebreak()
  if fits(line-items + basis, 9pt, room) {
    fitted("the line items", line-items + basis, room)
  } else {
    fitted("the line items", line-items, room)
    pagebreak()
    fitted("what the figures rest on", basis, room)
  }
}
